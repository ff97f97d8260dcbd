# Writes families.json: simulated rows, and the fits of quantreg::rq (Koenker) and MASS::glm.nb (Venables and Ripley).
# Run it in this folder: Rscript families.R
set.seed(1)
n <- 600
# Multiples of 1/64 are exact in single precision.
exact <- function(x) round(x * 64) / 64
d <- data.frame(a = exact(rnorm(n)), b = exact(runif(n, 10, 50)), level = sample(0:2, n, TRUE),
                weight = sample(1:4, n, TRUE), offset = exact(runif(n, -1, 1)))
eta <- with(d, 0.5 * a - 0.02 * b + c(0, 0.6, 1)[level + 1] + offset)
d$amount <- exact(eta + d$b / 30 * rgamma(n, 3))
d$count <- MASS::rnegbin(n, exp(1 + eta), 1.5)

by_rq <- function(tau) {
  fit <- quantreg::rq(I(amount - offset) ~ a + b + factor(level), tau, d, weights = weight)
  errors <- summary(fit, se = "ker")$coefficients[, "Std. Error"]
  r <- d$amount - d$offset - predict(fit, d)
  list(level = tau, coefficients = unname(coef(fit)), errors = unname(errors), loss = weighted.mean(r * (tau - (r < 0)), d$weight))
}

nb <- MASS::glm.nb(count ~ a + b + factor(level) + offset(offset), d, weight, control = glm.control(1e-13, 200))
jsonlite::write_json(
  list(x = as.matrix(d[1:3]), weights = d$weight, offsets = d$offset, amounts = d$amount, counts = d$count,
       quantiles = lapply(c(0.05, 0.25, 0.5, 0.75, 0.95), by_rq), countCoefficients = unname(coef(nb)), theta = nb$theta),
  "families.json", digits = 12, auto_unbox = TRUE)
