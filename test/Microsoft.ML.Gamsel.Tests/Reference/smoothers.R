# Writes smoothers.json: Rscript smoothers.R, from this folder. The answers are those of R's stats and splines packages,
# gam (Trevor Hastie) and glmnet (Friedman, Hastie, Tibshirani and others), on seeded synthetic data and on concrete.csv.
suppressMessages({ library(gam); library(glmnet); library(splines) })
set.seed(1)
answers <- list()

# One feature with no ties. Multiples of 1/1024 are exact in single precision.
x <- sample(4096, 100) / 1024; y <- round(1024 * (sin(2 * x) + x / 2 + rnorm(100, sd = 0.4))) / 1024; w <- sample(5, 100, TRUE)
between <- seq(min(x), max(x), length = 20)
answers[c("x", "y", "w", "between")] <- list(x, y, w, between)
close <- list(tol = 1e-8, eps = 1e-10)
spline <- function(...) smooth.spline(x, y, all.knots = TRUE, control.spar = close, ...)
fits <- list(df3 = spline(df = 4), df11 = spline(df = 12), weighted = spline(w = w, df = 7), gcv = spline(), loo = spline(cv = TRUE))
for (name in names(fits)) answers[[paste0("spline.", name)]] <- c(fits[[name]]$df, predict(fits[[name]], c(x, between))$y)
answers$loess <- fitted(loess(y ~ x, span = 0.3, degree = 1, surface = "direct"))
answers$poly <- fitted(lm(y ~ poly(x, 4)))
answers$bs <- fitted(lm(y ~ bs(x, df = 6)))
answers$ns <- fitted(lm(y ~ ns(x, df = 5)))
answers$bs.knots <- fitted(lm(y ~ bs(x, knots = c(1, 1.5, 3))))
answers$ns.knots <- fitted(lm(y ~ ns(x, knots = c(1, 1.5, 3))))
answers$cut <- fitted(lm(y ~ cut(x, 4, right = FALSE)))
answers$cut.knots <- fitted(lm(y ~ cut(x, c(-Inf, 1, 1.5, 3, Inf), right = FALSE)))

# Data shaped like a survey of wages: few years, whole ages and five levels of education.
n <- 500; year <- sample(2003:2009, n, TRUE); age <- sample(18:80, n, TRUE); education <- pmin(5, pmax(1, round(rnorm(n, 2 + age / 50, 1.2))))
wage <- round(60 + 1.5 * (year - 2003) + 40 * sin(pi * (age - 18) / 70) + 12 * education + rnorm(n, sd = 30))
answers[c("year", "age", "education", "wage")] <- list(year, age, education, wage)
control <- gam.control(epsilon = 1e-12, bf.epsilon = 1e-12, maxit = 200, bf.maxit = 200)
answers$gam.ns <- fitted(lm(wage ~ ns(year, 4) + ns(age, 5) + factor(education)))
answers$gam.s <- fitted(gam(wage ~ s(year, 4) + s(age, 5) + factor(education), control = control))
answers$gam.mixed <- fitted(gam(wage ~ ns(year, 4) + s(age, 5) + factor(education), control = control))
answers$gam.logistic <- predict(gam(I(wage > 150) ~ year + s(age, 5) + factor(education), binomial, control = control))

concrete <- read.csv("../../../examples/data/concrete.csv"); X <- as.matrix(concrete[, 2:9])
lasso <- function(label, family, lambda) predict(glmnet(X, label, family, lambda = lambda * 2^(5:0), thresh = 1e-16, maxit = 1e7), X[1:40, ])[, 6]
answers$lasso.gaussian <- lasso(concrete[[1]], "gaussian", 0.8)
answers$lasso.binomial <- lasso(concrete[[1]] > 35, "binomial", 0.02)

lines <- sapply(names(answers), function(name) sprintf('  "%s": [%s]', name, paste(signif(answers[[name]], if (name %in% c("x", "y")) 12 else 8), collapse = ",")))
writeLines(c("{", paste(lines, collapse = ",\n"), "}"), "smoothers.json")
