# Writes mgcv-cycles.json: fits by Simon Wood's mgcv with its cyclic cubic spline, on simulated hours.
# Run it in this folder. The second table has no rows from 19 to 6.
set.seed(1)
knots <- c(0, 3, 7, 9, 12, 14, 16.5, 18, 21, 24)
list_of <- function(v) sprintf("[%s]", paste(signif(v, 7), collapse = ","))
one <- function(from, to) {
  x <- round(runif(400, from, to), 2)
  y <- round(exp(sin(2 * pi * x / 24 + 1)) + 0.5 * cos(2 * pi * x / 8) + rnorm(400, sd = 0.3), 3)
  grid <- data.frame(x = seq(0, 23.5, 0.5))
  own <- if (from == 0) knots else c(0, knots[3:8], 24)
  plain <- mgcv::gam(y ~ s(x, bs = "cc", k = length(own), fx = TRUE), knots = list(x = own))
  smooth <- mgcv::smoothCon(mgcv::s(x, bs = "cc", k = length(own)), data.frame(x), list(x = own), absorb.cons = TRUE)[[1]]
  roughness <- sort(Re(eigen(solve(crossprod(smooth$X), smooth$S[[1]]))$values))
  reml <- mgcv::gam(y ~ s(x, bs = "cc", k = 20), knots = list(x = c(0, 24)), method = "REML")
  sprintf('{"x": %s,\n"y": %s,\n"knots": %s,\n"plain": %s,\n"roughness": %s,\n"reml": %s}', list_of(x), list_of(y), list_of(own),
    list_of(predict(plain, grid)), list_of(roughness / roughness[1]), list_of(predict(reml, grid)))
}
writeLines(sprintf('{"source": "mgcv %s", "tables": [\n%s,\n%s]}', packageVersion("mgcv"), one(0, 23.99), one(6, 19)), "mgcv-cycles.json")
