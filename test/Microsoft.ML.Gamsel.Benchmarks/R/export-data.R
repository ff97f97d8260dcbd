# Writes real data sets from R packages as CSV files: Rscript export-data.R DIR
# The label comes first (0 or 1 when binary) and `fold`, the test fold from 1 to 5, last. Factors become 0/1 columns.
# Rows with a missing value are dropped, and so are identifiers and columns that give the label away.
# The packages are mlbench and modeldata, besides those that come with R.
directory <- commandArgs(TRUE)[1]
if (is.na(directory)) stop("usage: Rscript export-data.R DIR")
dir.create(directory, showWarnings = FALSE, recursive = TRUE)

export <- function(name, package, item, label, keep = NULL, drop = NULL, file = item) {
  if (!nzchar(system.file(package = package))) return(message(name, ": skipped, ", package, " is not installed"))
  loaded <- new.env()
  data(list = file, package = package, envir = loaded)
  source <- as.data.frame(loaded[[item]])
  label <- substitute(label)
  y <- as.numeric(eval(label, source))
  features <- source[setdiff(if (is.null(keep)) names(source) else keep, c(drop, all.vars(label)))]
  complete <- complete.cases(features) & !is.na(y)
  y <- y[complete]
  features <- features[complete, ]
  features[] <- lapply(features, function(x) if (is.numeric(x)) x else factor(x, ordered = FALSE))
  x <- model.matrix(~ ., features)[, -1]
  x <- x[, apply(x, 2, sd) > 0]
  colnames(x) <- make.names(colnames(x), unique = TRUE)

  set.seed(1)
  binary <- all(y %in% 0:1)
  fold <- integer(length(y))
  fold[order(binary * y, runif(length(y)))] <- rep_len(1:5, length(y))
  write.csv(data.frame(label = signif(y, 7), signif(x, 7), fold), file.path(directory, paste0(name, ".csv")),
            row.names = FALSE, quote = FALSE)
  cat(sprintf("%-12s %5d rows, %2d features%s\n", name, nrow(x), ncol(x), if (binary) sprintf(", %d positive", sum(y)) else ""))
}

export("airquality", "datasets", "airquality", Ozone)
export("ames", "modeldata", "ames", log(Sale_Price), keep = c(
  "Lot_Frontage", "Lot_Area", "Year_Built", "Year_Remod_Add", "Mas_Vnr_Area", "Bsmt_Unf_SF", "Total_Bsmt_SF", "Central_Air",
  "First_Flr_SF", "Second_Flr_SF", "Gr_Liv_Area", "Full_Bath", "Half_Bath", "Bedroom_AbvGr", "TotRms_AbvGrd", "Fireplaces",
  "Garage_Cars", "Garage_Area", "Wood_Deck_SF", "Open_Porch_SF", "Screen_Porch", "Mo_Sold", "Year_Sold", "Longitude", "Latitude"))
export("biomass", "modeldata", "biomass", HHV, drop = c("sample", "dataset"))
export("cars", "modeldata", "car_prices", Price)
export("cpus", "MASS", "cpus", log(perf), drop = c("name", "estperf"))
export("gilgais", "MASS", "gilgais", e80)
export("nlschools", "MASS", "nlschools", lang, drop = "class")
export("ozone", "mlbench", "Ozone", V4, keep = paste0("V", 5:13))
export("quakes", "datasets", "quakes", stations)
export("sacramento", "modeldata", "Sacramento", price / 1000, drop = c("city", "zip"))
export("salary", "modeldata", "stackoverflow", Salary / 1000)

export("attrition", "modeldata", "attrition", Attrition == "Yes", drop = c("Department", "EducationField", "JobRole"))
export("biopsy", "MASS", "biopsy", class == "malignant", drop = "ID")
export("birthwt", "MASS", "birthwt", low, drop = "bwt")
export("cells", "modeldata", "cells", class == "WS", drop = "case")
export("churn", "modeldata", "mlc_churn", churn == "yes", drop = "state")
export("credit", "modeldata", "credit_data", Status == "bad")
export("ionosphere", "mlbench", "Ionosphere", Class == "bad", drop = "V2")
export("lending", "modeldata", "lending_club", Class == "bad", drop = c("sub_grade", "addr_state", "emp_length"))
export("pbc", "survival", "pbc", status == 2, drop = c("id", "time"))
export("sonar", "mlbench", "Sonar", Class == "M")
export("vehicle", "mlbench", "Vehicle", Class == "opel")
export("vowel", "mlbench", "Vowel", Class == "hid", drop = "V1")
