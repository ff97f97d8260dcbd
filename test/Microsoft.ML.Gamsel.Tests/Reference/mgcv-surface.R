# Writes mgcv-surface.json: a fit by Simon Wood's mgcv with its tensor product interaction, on simulated rows.
# Run it in this folder.
set.seed(1)
list_of <- function(v) sprintf("[%s]", paste(signif(v, 5), collapse = ","))
rows <- data.frame(a = round(runif(1000, -2, 2), 2), b = round(runif(1000, -2, 2), 2))
rows$y <- round(with(rows, a + b^2 / 2 + 1.5 * sin(1.5 * a) * cos(pi * b / 2)) + rnorm(1000, sd = 0.5), 2)
fit <- mgcv::gam(y ~ s(a) + s(b) + ti(a, b, k = 8), data = rows, method = "REML")
first <- rows[1:300, ]
writeLines(
  sprintf('{"source": "mgcv %s",\n"a": %s,\n"b": %s,\n"y": %s,\n"pair": %s,\n"scores": %s,\n"freedom": %s}', packageVersion("mgcv"),
    list_of(rows$a), list_of(rows$b), list_of(rows$y), list_of(predict(fit, first, type = "terms")[, 3]),
    list_of(predict(fit, first)), list_of(summary(fit)$edf)),
  "mgcv-surface.json")
