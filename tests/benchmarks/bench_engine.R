# Usage: Rscript bench_engine.R FOLDER
# Prints the seconds that limma takes for least squares, Huber regression and the consensus correlation, then that correlation.
suppressPackageStartupMessages(library(limma))
invisible(lapply(c("statmod", "MASS"), loadNamespace))
read <- function(name) {
  unname(as.matrix(read.delim(file.path(commandArgs(TRUE), name), header = FALSE, na.strings = "nan")))
}
values <- read("values.tsv")
design <- read("design.tsv")
block <- drop(read("block.tsv"))
seconds <- function(work) system.time(work)[["elapsed"]]
cat(
  min(replicate(3, seconds(eBayes(lmFit(values, design))))),
  seconds(suppressWarnings(eBayes(lmFit(values, design, method = "robust")))),
  seconds(found <- duplicateCorrelation(values, design, block = block)),
  found$consensus.correlation
)
