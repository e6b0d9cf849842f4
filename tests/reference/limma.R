# Usage: Rscript limma.R FOLDER METHOD COLUMN...
# Fits the tables in FOLDER with limma, tests the design's COLUMNs (counted from 1), and writes FOLDER/results.tsv.
suppressPackageStartupMessages(library(limma))
arguments <- commandArgs(trailingOnly = TRUE)
folder <- arguments[1]
tested <- as.integer(arguments[-(1:2)])
read <- function(name) {
  path <- file.path(folder, paste0(name, ".tsv"))
  if (file.exists(path)) unname(as.matrix(read.delim(path, header = FALSE, na.strings = "nan")))
}
values <- read("values")
design <- read("design")
weights <- read("weights")
block <- drop(read("block"))

results <- list()
if (is.null(block)) {
  fit <- lmFit(values, design, weights = weights, method = if (arguments[2] == "huber") "robust" else "ls")
} else {
  found <- duplicateCorrelation(values, design, block = block, weights = weights)
  results <- list(row_correlation = tanh(found$atanh.correlations), correlation = found$consensus.correlation)
  fit <- lmFit(values, design, weights = weights, block = block, correlation = found$consensus.correlation)
}
fit <- fit[, tested]
results <- c(results, list(estimate = unname(fit$coefficients), variance = fit$sigma^2, df = fit$df.residual))

priors <- list(plain = c(FALSE, FALSE), trend = c(TRUE, FALSE), robust = c(FALSE, TRUE), both = c(TRUE, TRUE))
for (name in names(priors)) {
  moderated <- eBayes(fit, trend = priors[[name]][1], robust = priors[[name]][2])
  results[[name]] <- data.frame(df = moderated$df.prior, variance = moderated$s2.prior, p = moderated$p.value[, 1])
}
moderated <- eBayes(fit)
interval <- topTable(moderated, coef = 1, number = Inf, sort.by = "none", confint = TRUE)
storey <- qvalue::qvalue(moderated$p.value[, 1])
results <- c(results, list(
  t = unname(moderated$t), p = unname(moderated$p.value),
  low = interval$CI.L, high = interval$CI.R, treat = treat(fit, lfc = 0.5)$p.value[, 1],
  bh = interval$adj.P.Val, q = storey$qvalues, null_share = storey$pi0
))
if (arguments[2] != "huber") {
  # limma's own F is approximate for rows with gaps or weights. Dropping the tested columns gives the exact one.
  squares <- function(fit) ifelse(fit$df.residual > 0, fit$sigma^2 * fit$df.residual, 0)
  rest <- design[, -tested, drop = FALSE]
  reduced <- lmFit(values, rest, weights = weights, block = block, correlation = results$correlation)
  results$f <- (squares(reduced) - squares(fit)) / length(tested) / moderated$s2.post
  results$f_p <- pf(results$f, length(tested), moderated$df.total, lower.tail = FALSE)
  results$limma_f <- moderated$F
}
write.table(do.call(data.frame, results), file.path(folder, "results.tsv"), sep = "\t", quote = FALSE, row.names = FALSE)
