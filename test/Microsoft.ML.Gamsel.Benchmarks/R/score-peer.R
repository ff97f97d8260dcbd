# Fits one peer to several training tables: Rscript score-peer.R PEER SETTING STEM...
# For each stem it reads STEM.train and STEM.test, and writes the test rows' link-scale scores to STEM.scores as float32.
# A fit that fails leaves that file empty. A peer that times its fit writes the processor seconds to STEM.seconds.
source("table.R")
arguments <- commandArgs(TRUE)
setting <- arguments[2]

lasso <- function(train, x) {
  predict(glmnet::cv.glmnet(train$x, train$y, family = train$family), x, s = "lambda.min")
}

bam <- function(train, x) {
  distinct <- apply(train$x, 2, function(column) length(unique(column)))
  # mgcv needs fewer coefficients than rows.
  size <- pmin(10, distinct, max(3, floor(0.8 * nrow(train$x) / sum(distinct > 3))))
  terms <- ifelse(distinct > 3, sprintf("s(%s, bs = 'cr', k = %d)", colnames(x), size), colnames(x))[distinct > 1]
  fit <- function(discrete) {
    mgcv::bam(reformulate(terms, "y"), train$family, data.frame(train$x, y = train$y), select = TRUE, discrete = discrete)
  }
  # Now and then the fast, discretized method diverges and warns. On binary labels, warnings mostly mean separated classes.
  model <- if (train$family == "gaussian") tryCatch(fit(TRUE), warning = function(warning) fit(FALSE)) else fit(TRUE)
  predict(model, data.frame(x), discrete = FALSE)
}

# The setting has a letter for each feature: Z for zero, L for linear and N for nonlinear.
oracle <- function(train, x) {
  status <- strsplit(setting, "")[[1]]
  terms <- c(colnames(x)[status == "L"], sprintf("s(%s)", colnames(x)[status == "N"]))
  fit <- mgcv::gam(reformulate(terms, "y"), train$family, data.frame(train$x, y = train$y), method = "REML")
  predict(fit, data.frame(x))
}

# The setting is the right side of a formula for mgcv.
mgcv_formula <- function(train, x) {
  fit <- mgcv::gam(reformulate(setting, "y"), train$family, data.frame(train$x, y = train$y), method = "REML")
  predict(fit, data.frame(x))
}

# The setting is the right side of a formula for the gam package.
backfit <- function(train, x) {
  suppressMessages(library(gam))
  control <- gam.control(epsilon = 1e-12, bf.epsilon = 1e-12, maxit = 200, bf.maxit = 200)
  predict(gam(reformulate(setting, "y"), train$family, data.frame(train$x, y = train$y), control = control), data.frame(x))
}

bruto <- function(train, x) predict(mda::bruto(train$x, train$y), x)

spike_slab <- function(train, x) {
  # Chains in forked processes would escape this one's clock.
  options(mc.cores = 1)
  # The formula's terms are looked up on the search path.
  suppressMessages(library(spikeSlabGAM))
  data <- data.frame(train$x, y = train$y)
  time <- system.time(capture.output(
    fit <- spikeSlabGAM(reformulate(colnames(x), "y"), data, family = train$family)
  ))
  scores <- suppressMessages(predict(fit, data.frame(x), type = "link"))
  structure(scores, seconds = time[["user.self"]] + time[["sys.self"]])
}

with_statuses <- function(scores, time, is_line, is_curve) structure(
  scores,
  seconds = time[["user.self"]] + time[["sys.self"]],
  statuses = ifelse(is_curve, "Nonlinear", ifelse(is_line, "Linear", "Zero"))
)

# As in Scheipl, Kneib and Fahrmeir's review. Lines have no intercept of their own, so the features are centered.
boosting <- function(train, x) {
  suppressMessages(library(mboost))
  centered <- function(rows) data.frame(sweep(rows, 2, colMeans(train$x)), one = 1)
  binary <- train$family == "binomial"
  learners <- c(sprintf("bols(%s, intercept = FALSE)", c(colnames(x), "one")), sprintf("bbs(%s, center = TRUE, df = 1)", colnames(x)))
  data <- cbind(centered(train$x), y = if (binary) factor(train$y) else train$y)
  time <- system.time({
    fit <- mboost(reformulate(learners, "y"), data, family = if (binary) Binomial() else Gaussian(), control = boost_control(1000))
    mstop(fit) <- mstop(cvrisk(fit, cv(model.weights(fit), "kfold", B = 10), papply = lapply))
  })
  chosen <- seq_along(learners) %in% selected(fit)
  # Its binomial scores are half the log-odds.
  with_statuses((1 + binary) * predict(fit, centered(x)), time, head(chosen, ncol(x)), tail(chosen, ncol(x)))
}

stepwise <- function(train, x) {
  suppressMessages(library(gam))
  # The search evaluates its calls outside this function.
  searched <<- data.frame(train$x, y = train$y)
  loss <<- train$family
  curves <- sprintf("s(%s, 5)", colnames(x))
  scope <- Map(function(line, curve) reformulate(c(1, line, curve)), colnames(x), curves)
  time <- system.time(fit <- step.Gam(gam(y ~ 1, loss, searched), scope, trace = FALSE))
  kept <- attr(terms(fit), "term.labels")
  with_statuses(predict(fit, data.frame(x)), time, colnames(x) %in% kept, curves %in% kept)
}

peers <- list(backfit = backfit, bruto = bruto, lasso = lasso, bam = bam, oracle = oracle, spikeSlabGAM = spike_slab)
peers$formula <- mgcv_formula
peers$mboost <- boosting
peers$step.Gam <- stepwise
peer <- peers[[arguments[1]]]
need(switch(arguments[1], lasso = "glmnet", backfit = , step.Gam = "gam", bruto = "mda", mboost = "mboost",
            spikeSlabGAM = "spikeSlabGAM", "mgcv"))
for (stem in arguments[-(1:2)]) {
  set.seed(1)
  train <- read_table(paste0(stem, ".train"))
  test <- read_table(paste0(stem, ".test"))
  scores <- tryCatch(suppressWarnings(peer(train, test$x)), error = function(error) {
    message(arguments[1], " failed: ", conditionMessage(error))
    numeric()
  })
  writeBin(as.double(scores), paste0(stem, ".scores"), size = 4, endian = "little")
  seconds <- attr(scores, "seconds")
  if (!is.null(seconds)) writeLines(as.character(seconds), paste0(stem, ".seconds"))
  statuses <- attr(scores, "statuses")
  if (!is.null(statuses)) writeLines(statuses, paste0(stem, ".statuses"))
}
