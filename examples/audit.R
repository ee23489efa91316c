# Audit R functions on the edge cases of symats:
#   symats audit --cases --format r -o cases.R
#   Rscript examples/audit.R
#   symats audit answers.csv
source("cases.R")

# Put your own functions here. These two square the condition number.
root <- function(H) {
  e <- eigen(crossprod(H), symmetric = TRUE)
  kept <- e$values > 1e-12 * e$values[1]
  sqrt(e$values[kept]) * t(e$vectors[, kept, drop = FALSE])
}
wts <- function(H, y, x, cov) {
  e <- eigen(H %*% cov %*% t(H), symmetric = TRUE)
  kept <- e$values > 1e-12 * e$values[1]
  sum(crossprod(e$vectors[, kept, drop = FALSE], H %*% x - y)^2 / e$values[kept])
}

# A cell holds all digits, a matrix row by row, and NA for an error.
cell <- function(value) {
  tryCatch(paste(sprintf("%.17g", t(value)), collapse = " "), error = function(e) NA)
}
answers <- lapply(cases, function(case) with(case, data.frame(
  case = name, root = cell(root(H)), wts = cell(wts(H, y, x, cov))
)))
write.csv(do.call(rbind, answers), "answers.csv", row.names = FALSE)
