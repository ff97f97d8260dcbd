# Times one peer on one table: Rscript time-peer.R PEER FILE
# Prints the seconds of the best of up to five runs, and for adelie its optimality gap.
# Every path has 50 steps down to 0.01 of lambda-max, on 10 basis columns a feature.
source("table.R")
arguments <- commandArgs(TRUE)
peer <- arguments[1]
need(sub("[.].*", "", peer))

data <- read_table(arguments[2])
x <- data$x
y <- data$y
family <- data$family
binary <- family == "binomial"
size <- 10
steps <- 50
depth <- 0.01
group <- rep(seq_len(ncol(x)), each = size)

# Natural splines whose columns have mean 0 and mean square 1, and are orthogonal within a feature.
bases <- function() {
  block <- function(j) qr.Q(qr(scale(splines::ns(x[, j], df = size), scale = FALSE))) * sqrt(nrow(x))
  do.call(cbind, lapply(seq_len(ncol(x)), block))
}

# gamsel has no argument for the path's depth, so it is given the lambdas, from where a line first enters at gamma 0.4.
gamsel_lambdas <- function() {
  max(abs(cor(x, y))) * sqrt(sum((y - mean(y))^2)) / 0.4 * depth^seq(0, 1, length.out = steps)
}

group_lasso <- function(z) {
  loss <- if (binary) adelie::glm.binomial(y) else adelie::glm.gaussian(y)
  adelie::grpnet(z, loss, groups = which(!duplicated(group)), standardize = FALSE,
                 lmda_path_size = steps, min_ratio = depth, early_exit = FALSE)
}

# The largest violation of the group lasso's optimality conditions on the path, over the null model's largest gradient.
optimality_gap <- function(fit, z) {
  path <- coef(fit)
  norms <- function(columns) sqrt(rowsum(columns^2, group))
  beta <- t(as.matrix(path$betas))
  link <- sweep(z %*% beta, 2, as.vector(path$intercepts), "+")
  gradient <- crossprod(z, y - if (binary) plogis(link) else link) / nrow(z)
  magnitude <- norms(beta)
  radius <- matrix(path$lambda * sqrt(size), nrow(magnitude), ncol(magnitude), byrow = TRUE)
  pull <- beta * ifelse(magnitude > 0, radius / magnitude, 0)[group, ]
  violation <- ifelse(magnitude > 0, norms(gradient - pull), pmax(norms(gradient) - radius, 0))
  max(violation) / max(norms(crossprod(z, y - mean(y)) / nrow(z)))
}

uses_adelie <- startsWith(peer, "adelie")
if (uses_adelie) given <- bases()
run <- switch(peer,
  gamsel = function() gamsel::gamsel(x, y, family = family, lambda = gamsel_lambdas(), max_iter = 1e6),
  gamsel.cv = function() gamsel::cv.gamsel(x, y, family = family, lambda = gamsel_lambdas(), nfolds = 5, max_iter = 1e6),
  adelie = function() group_lasso(bases()),
  adelie.solver = function() group_lasso(given),
  SAM = function() (if (binary) SAM::samLL else SAM::samQL)(x, y, p = size, nlambda = steps, lambda.min.ratio = depth),
  grpreg = function() grpreg::grpreg(bases(), y, group, family = family, nlambda = steps, lambda.min = depth),
  mgcv.bam = function() {
    terms <- sprintf("s(%s, bs = 'cr', k = %d)", colnames(x), size + 1)
    mgcv::bam(reformulate(terms, "y"), family, data.frame(x, y), select = TRUE, discrete = TRUE)
  })

set.seed(1)
times <- numeric()
sink(nullfile())
while (length(times) < 5 && sum(times) < 6) {
  gc()
  start <- Sys.time()
  fit <- suppressWarnings(run())
  times <- c(times, as.double(Sys.time() - start, units = "secs"))
}
sink()
cat(min(times), if (uses_adelie) optimality_gap(fit, given), "\n")
