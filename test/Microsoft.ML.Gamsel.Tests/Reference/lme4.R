# Writes lme4.json: fits by lme4 (Bates, Maechler, Bolker and Walker) on simulated groups of unequal sizes.
# Run it in this folder. x varies within groups, and u is constant within them.
library(lme4)
set.seed(1)
groups <- 80
g <- rep(seq_len(groups), sample(2:16, groups, replace = TRUE))
x <- round(rnorm(length(g)) + 0.5 * rnorm(groups)[g], 2)
u <- round(rnorm(groups), 2)[g]
intercepts <- rnorm(groups)
slopes <- 0.3 * intercepts + 0.5 * rnorm(groups)
eta <- 0.3 + 0.7 * x - 0.5 * u + intercepts[g]
w <- sample(1:4, length(g), replace = TRUE)
centered <- x - mean(x)
list_of <- function(v) sprintf("[%s]", paste(signif(v, 6), collapse = ","))
# glmer reports each group's posterior mode. These are the posterior means under its estimates, summed over a grid.
posterior_means <- function(model, y) {
  root <- t(chol(VarCorr(model)$g))
  grid <- as.matrix(expand.grid(rep(list(seq(-5, 5, 0.05)), ncol(root))))
  effects <- grid %*% t(root)
  fixed <- predict(model, re.form = NA)
  means <- sapply(seq_len(groups), function(k) {
    rows <- which(g == k)
    mu <- family(model)$linkinv(fixed[rows] + cbind(1, centered[rows])[, seq_len(ncol(root)), drop = FALSE] %*% t(effects))
    log_density <- -(colSums(matrix(family(model)$dev.resids(rep(y[rows], ncol(mu)), c(mu), 1), length(rows))) + rowSums(grid^2)) / 2
    apply(effects, 2, weighted.mean, exp(log_density - max(log_density)))
  })
  as.data.frame(matrix(means, groups, byrow = TRUE))
}
case <- function(name, y, fit) {
  model <- fit(y)
  spreads <- attr(VarCorr(model)$g, "stddev")
  effects <- if (isGLMM(model)) posterior_means(model, y) else ranef(model)$g
  sprintf('"%s": {"y": %s,\n"fixed": %s, "errors": %s, "spreads": %s,\n"intercepts": %s,\n"slopes": %s}', name, list_of(y),
    list_of(fixef(model)), list_of(sqrt(diag(as.matrix(vcov(model))))), list_of(spreads), list_of(effects[[1]]),
    list_of(if (ncol(effects) > 1) effects[[2]] else numeric()))
}
n <- length(g)
cases <- c(
  case("intercepts", round(eta + rnorm(n), 3), function(y) lmer(y ~ x + u + (1 | g))),
  case("weighted", round(eta + rnorm(n) / sqrt(w), 3), function(y) lmer(y ~ x + u + (1 | g), weights = w)),
  case("slopes", round(eta + slopes[g] * x + rnorm(n), 3), function(y) lmer(y ~ x + u + (centered | g))),
  case("binary", rbinom(n, 1, plogis(eta)), function(y) glmer(y ~ x + u + (1 | g), family = binomial, nAGQ = 15)),
  case("counts", rpois(n, exp(eta)), function(y) glmer(y ~ x + u + (1 | g), family = poisson, nAGQ = 15)),
  case("countSlopes", rpois(n, exp(eta + slopes[g] * x)), function(y) glmer(y ~ x + u + (centered | g), family = poisson)))
writeLines(sprintf('{"source": "lme4 %s",\n"g": %s,\n"x": %s,\n"u": %s,\n"w": %s,\n"cases": {\n%s}}', packageVersion("lme4"),
  list_of(g), list_of(x), list_of(u), list_of(w), paste(cases, collapse = ",\n")), "lme4.json")
