# Writes mboost.json: scores of mboost (Hothorn, Buehlmann, Kneib, Schmid and Hofner) on the first rows of the concrete data.
# Run it in this folder. The learners are ours: for each feature a line, and the natural spline on 11 quantiles of its distinct
# values without that line. Each has an intercept, and one more degree of freedom.
suppressMessages(library(mboost))
data <- read.csv("../../../examples/data/concrete.csv")

learners <- function(x) {
  knots <- list(x = unname(quantile(unique(x), seq(0, 1, length = 11))))
  spline <- mgcv::smoothCon(mgcv::s(x, bs = "cr", k = 11), data.frame(x), knots)[[1]]
  line <- cbind(1, scale(x))
  across <- MASS::Null(crossprod(spline$X, line))
  penalty <- as.matrix(Matrix::bdiag(0, crossprod(across, spline$S[[1]] %*% across)))
  list(buser(line, K = diag(2), lambda = 0), buser(cbind(1, spline$X %*% across), K = penalty, df = 2))
}
all <- unlist(lapply(data[, 2:9], learners), recursive = FALSE)

path <- function(y, family, offset, nu) {
  fit <- mboost_fit(all, y, offset = offset, family = family, control = boost_control(mstop = 2000, nu = nu))
  lapply(c(2000, 200, 20, 2), function(m) list(iterations = m, scores = signif(as.vector(fitted(fit[m]))[1:40], 8)))
}

# Our rate is divided by the null model's working weight.
strong <- data[, 1] > 35
share <- mean(strong)
jsonlite::write_json(list(
  source = paste("mboost", packageVersion("mboost")),
  gaussian = path(data[, 1], Gaussian(), mean(data[, 1]), 0.1),
  binomial = path(factor(strong), Binomial(type = "glm"), qlogis(share), 0.1 / (share * (1 - share)))
), "mboost.json", auto_unbox = TRUE, digits = NA)
