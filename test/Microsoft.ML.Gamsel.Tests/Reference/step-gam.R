# Writes step-gam.json: the models that step.Gam of Trevor Hastie's gam package finds in small problems. Run it in this folder.
# StepwiseTests draws the same rows. A model has a letter for each feature: Z for zero, L for linear and N for nonlinear.
suppressMessages(library(gam))

draw <- function(seed, binary) {
  state <- seed * 7919
  uniform <- function() (state <<- (state * 48271) %% 2147483647) / 2147483647
  u <- matrix(replicate(200 * 7, uniform()), 200, byrow = TRUE)
  x <- 4 * u[, 1:6] - 2
  x[, 5] <- (x[, 5] + x[, 1]) / 2
  eta <- 0.6 * x[, 1] + sin(1.5 * x[, 2]) + 0.25 * (x[, 3] + 0.7)^2 + 0.15 * x[, 4] - 0.5
  y <- eta + qlogis(u[, 7]) / (if (binary) 1.5 else 2)
  data.frame(y = if (binary) as.numeric(y > 0) else y, x)
}

search <- function(seed, binary) {
  rows <<- draw(seed, binary)
  loss <<- if (binary) binomial() else gaussian()
  names <- names(rows)[-1]
  scope <- lapply(names, function(name) as.formula(sprintf("~ 1 + %s + s(%s, 5)", name, name)))
  fit <- step.Gam(gam(y ~ 1, loss, rows), scope, trace = FALSE)
  terms <- attr(terms(fit), "term.labels")
  model <- ifelse(names %in% terms, "L", ifelse(sprintf("s(%s, 5)", names) %in% terms, "N", "Z"))
  list(seed = seed, model = paste(model, collapse = ""), deviance = deviance(fit) / nrow(rows))
}

jsonlite::write_json(list(
  source = paste("gam", packageVersion("gam")),
  gaussian = lapply(1:20, search, binary = FALSE),
  binomial = lapply(1:20, search, binary = TRUE)
), "step-gam.json", auto_unbox = TRUE, digits = 6)
