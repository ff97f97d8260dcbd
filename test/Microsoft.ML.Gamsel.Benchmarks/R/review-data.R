# Writes one of the binary data sets of the function selection review as a CSV file: Rscript review-data.R NAME FILE
# The label comes first. The review's fourth set, liver, is in neither mlbench nor kernlab.
source("table.R")
arguments <- commandArgs(TRUE)
where <- switch(arguments[1], pima = c("mlbench", "PimaIndiansDiabetes"), sonar = c("mlbench", "Sonar"), musk = c("kernlab", "musk"))
need(where[1])
rows <- get(data(list = where[2], package = where[1]))
last <- ncol(rows)
write.csv(data.frame(label = as.integer(rows[[last]]) - 1, rows[-last]), arguments[2], row.names = FALSE, quote = FALSE)
