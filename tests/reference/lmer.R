# Usage: Rscript lmer.R FOLDER TERMS [time]
# Fits `y ~ group + time + TERMS` to each row of FOLDER/values.tsv with lmerTest, and writes FOLDER/results.tsv.
# With `time`, it keeps lmer's own tolerances and prints the processor seconds that the fits took.
suppressPackageStartupMessages(library(lmerTest))
arguments <- commandArgs(trailingOnly = TRUE)
folder <- arguments[1]
timed <- length(arguments) > 2
values <- as.matrix(read.delim(file.path(folder, "values.tsv"), header = FALSE, na.strings = "nan"))
sheet <- read.delim(file.path(folder, "sheet.tsv"), stringsAsFactors = TRUE)
design <- as.formula(paste("y ~ group + time +", arguments[2]))
tight <- lmerControl(optimizer = "bobyqa", optCtrl = list(rhobeg = 0.02, rhoend = 1e-10, maxfun = 1e5))
control <- if (timed) lmerControl() else tight
columns <- c("estimate", "se", "df", "p", "slope_estimate", "slope_se", "slope_df", "slope_p", "f", "f_df", "f_p")

one_row <- function(y) {
  sheet$y <- y
  warned <- FALSE
  found <- tryCatch(
    withCallingHandlers(
      {
        fit <- lmer(design, sheet, weights = weight, control = control)
        tests <- coef(summary(fit))[, c("Estimate", "Std. Error", "df", "Pr(>|t|)")]
        f <- if (timed) rep(NA, 3) else contest(fit, diag(4)[2:3, ])[c("F value", "DenDF", "Pr(>F)")]
        c(tests["groupg1", ], tests["time", ], unlist(f), isSingular(fit, tol = 0.02))
      },
      warning = function(w) {
        warned <<- TRUE
        invokeRestart("muffleWarning")
      },
      message = function(m) invokeRestart("muffleMessage")
    ),
    error = function(e) rep(NA, length(columns) + 1)
  )
  setNames(c(found, warned), c(columns, "boundary", "warned"))
}
seconds <- system.time(results <- t(apply(values, 1, one_row)))
write.table(results, file.path(folder, "results.tsv"), sep = "\t", quote = FALSE, row.names = FALSE)
if (timed) cat(seconds[["user.self"]] + seconds[["sys.self"]])
