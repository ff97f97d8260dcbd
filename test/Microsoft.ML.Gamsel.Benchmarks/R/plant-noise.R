# Copies tables with ten features that cannot matter: Rscript plant-noise.R DIR FILE...
# Each of noise1 to noise10 is a shuffled numeric feature, so it has a real feature's ties, skew and outliers.
arguments <- commandArgs(TRUE)
if (length(arguments) < 2) stop("usage: Rscript plant-noise.R DIR FILE...")
directory <- arguments[1]
dir.create(directory, showWarnings = FALSE, recursive = TRUE)

planted <- 10
can_bend <- function(column) is.numeric(column) && length(unique(column)) > 2

for (file in arguments[-1]) {
  table <- read.csv(file, check.names = FALSE)
  labelled <- table[names(table) != "fold"]
  candidates <- Filter(can_bend, labelled[-1])

  set.seed(7)
  sources <- rep_len(sample(length(candidates)), planted)
  noise <- lapply(sources, function(j) sample(candidates[[j]]))
  names(noise) <- paste0("noise", seq_len(planted))
  write.csv(cbind(labelled, noise, fold = table$fold), file.path(directory, basename(file)),
            row.names = FALSE, quote = FALSE, na = "")
}
