# Rscript coxph.R SHEET VALUES OUT. The sheet has time, event, block and covariates; VALUES has a column for each row.
library(survival)
files <- commandArgs(TRUE)
sheet <- read.csv(files[1])
model <- reformulate(c("x", setdiff(names(sheet), c("time", "event", "block"))), "Surv(time, event)")
fits <- sapply(read.csv(files[2]), function(x) {
  data <- cbind(sheet, x = x)
  fit <- suppressWarnings(coxph(model, data, x = TRUE))
  robust <- suppressWarnings(coxph(model, data, cluster = block))
  trend <- tryCatch(cox.zph(fit, "rank")$table[1, "p"], error = function(problem) NA)
  row <- unname(summary(fit)$coefficients[1, ])
  c(log_hazard_ratio = row[1], standard_error = row[3], p_value = row[5], proportional_p_value = trend,
    robust_error = sqrt(robust$var[1, 1]), concordance = concordance(Surv(time, event) ~ x, data, reverse = TRUE)$concordance)
})
write.csv(t(fits), files[3], row.names = FALSE)
