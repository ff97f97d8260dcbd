# Reads a table that the benchmark wrote: two int32 (rows, features), then float32 rows with the label first.
# The first and last slot of each one-hot block follow as int32. The peers in R take those slots as plain features.
read_table <- function(path) {
  input <- file(path, "rb")
  on.exit(close(input))
  size <- readBin(input, "integer", 2, endian = "little")
  cells <- readBin(input, "double", size[1] * (size[2] + 1), size = 4, endian = "little")
  cells <- matrix(cells, size[1], byrow = TRUE)
  x <- cells[, -1, drop = FALSE]
  colnames(x) <- paste0("x", seq_len(ncol(x)))
  y <- cells[, 1]
  list(x = x, y = y, family = if (all(y %in% 0:1)) "binomial" else "gaussian")
}

# Ends the script with the status that the benchmark reports as a skipped peer.
need <- function(package) {
  if (!suppressMessages(requireNamespace(package, quietly = TRUE))) quit(status = 3)
}
