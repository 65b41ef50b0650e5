# Rscript peers.R JOB FILE prints the job's seconds, and then its five coefficients.
# Starting R and loading its packages is not timed, nor is reading the file for a fit.
suppressPackageStartupMessages({
  library(data.table)
  library(survival)
  library(Epi)
})
arguments <- commandArgs(trailingOnly = TRUE)
file <- arguments[2]
covariates <- "exposed + z1 + z2 + z3 + z4"
model <- function(response, more = "") as.formula(paste(response, "~", covariates, more))

timed <- function(runs, job) {
  seconds <- numeric(runs)
  for (run in seq_len(runs)) seconds[run] <- system.time(fit <- job())[["elapsed"]]
  cat(sprintf("%.12g", c(median(seconds), coef(fit))), "\n")
}

if (arguments[1] == "analyse") {
  timed(1, function() {
    cohort <- as.data.frame(fread(file))
    sets <- suppressWarnings(ccwc(entry = entry, exit = exit, fail = event, controls = 3,
                                  include = list(exposed, z1, z2, z3, z4), data = cohort, silent = TRUE))
    clogit(model("Fail", "+ strata(Set)"), data = sets)
  })
} else {
  table <- as.data.frame(fread(file))
  timed(3, switch(arguments[1],
    clogit = function() clogit(model("case", "+ offset(logWeight) + strata(set)"), data = table),
    exact = function() clogit(model("case", "+ strata(set)"), data = table, method = "exact"),
    coxph = function() coxph(model("Surv(entry, exit, event)"), data = table)
  ))
}
