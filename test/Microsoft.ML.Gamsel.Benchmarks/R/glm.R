# Prints the link-scale scores of glm, one per line. Arguments: a CSV file, a formula and a family.
arguments <- commandArgs(TRUE)
family <- if (arguments[3] == "Gamma") Gamma("log") else arguments[3]
fit <- glm(as.formula(arguments[2]), family, read.csv(arguments[1]), control = glm.control(1e-14, 100))
writeLines(sprintf("%.17g", predict(fit)))
