# Writes mgcv-select.json: fitted values of Simon Wood's mgcv with select = TRUE on the concrete data.
# Run it in this folder. The knots are ours: 11 quantiles of each feature's distinct values.
data <- read.csv("../../../examples/data/concrete.csv")
X <- data[, 2:9]; names(X) <- paste0("x", 1:8)
knots <- lapply(X, function(x) unname(quantile(unique(x), seq(0, 1, length = 11))))
formula <- reformulate(sprintf("s(x%d, bs = 'cr', k = 11)", 1:8), "y")
model <- mgcv::gam(formula, gaussian, cbind(X, y = data[, 1]), knots = knots, select = TRUE, method = "REML")
writeLines(sprintf('{"source": "mgcv %s", "fitted": [%s]}', packageVersion("mgcv"), paste(signif(fitted(model), 5), collapse = ",")), "mgcv-select.json")
