# Writes glm.json: simulated rows, and the unpenalized fits of R's glm (R Core Team) and MASS::rlm (Venables and Ripley).
# Run it in this folder: Rscript glm.R
set.seed(1)
n <- 80
# Multiples of 1/64 are exact in single precision.
exact <- function(x) round(x * 64) / 64
d <- data.frame(a = exact(rnorm(n)), b = exact(runif(n, 10, 50)), level = sample(0:2, n, TRUE),
                weight = sample(1:4, n, TRUE), offset = exact(runif(n, -1, 1)))
eta <- with(d, 0.5 * a - 0.02 * b + c(0, 0.6, 1)[level + 1] + offset)

tweedie <- function(p) quasi(link = "log", variance = list(
  name = "Tweedie", varfun = function(mu) mu^p, validmu = function(mu) all(mu > 0),
  dev.resids = function(y, mu, wt) 2 * wt * (y^(2 - p) / ((1 - p) * (2 - p)) - y * mu^(1 - p) / (1 - p) + mu^(2 - p) / (2 - p)),
  initialize = expression({ n <- rep(1, nobs); mustart <- y + 0.1 })))

by_glm <- function(y, family) {
  fit <- glm(y ~ a + b + factor(level), family, d, weight, offset = offset, control = glm.control(1e-15, 200))
  list(y = y, scores = unname(predict(fit)), slopes = unname(coef(fit)[2:3]), explained = 1 - fit$deviance / fit$null.deviance)
}

# rlm estimates a scale, so its delta is an answer too. Rows are repeated, since it has no weights of this kind.
by_rlm <- function(y) {
  copies <- cbind(d, z = y - d$offset)[rep(1:n, d$weight), ]
  fit <- MASS::rlm(z ~ a + b + factor(level), copies, k = 1.345, acc = 1e-14, maxit = 1000)
  list(y = y, scores = unname(predict(fit, d)) + d$offset, slopes = unname(coef(fit)[2:3]), delta = 1.345 * fit$s)
}

fits <- list(
  Gaussian = by_glm(exact(eta + rnorm(n)), gaussian()),
  Binary = by_glm(rbinom(n, 1, plogis(eta)), binomial()),
  Poisson = by_glm(rpois(n, exp(eta)), poisson()),
  Gamma = by_glm(exact(rgamma(n, 4, 4 / exp(eta))) + 1 / 64, Gamma("log")),
  Tweedie = by_glm(exact(rgamma(n, rpois(n, exp(eta)))), tweedie(1.3)),
  Huber = by_rlm(exact(eta + rt(n, 2))))
jsonlite::write_json(list(x = as.matrix(d[1:3]), weights = d$weight, offsets = d$offset, fits = fits), "glm.json", digits = 12, auto_unbox = TRUE)
