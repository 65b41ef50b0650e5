# A cohort with delayed entry, a surrogate, and a dose that doubles the rate.
simulated <- function(people = 400) {
  set.seed(1)
  job <- factor(sample(c("office", "mine"), people, TRUE, c(0.7, 0.3)), c("office", "mine"))
  dose <- round(rexp(people) * ifelse(job == "mine", 1, 0.3), 3)
  entry <- round(runif(people, 0, 3), 2)
  failure <- round(entry + rexp(people, 0.02 * 2^dose) + 0.01, 2)
  data.frame(id = sprintf("%03d", seq_len(people)), entry, exit = pmin(failure, 12), ill = failure <= 12, job, dose, age = sample(30:60, people, TRUE))
}

# clogit() on the sets table, with the weights as an offset.
by_clogit <- function(sets, terms) {
  survival::clogit(update(terms, case ~ . + offset(logWeight) + strata(set)), as.data.frame(sets), eps = 1e-11)
}

expect_refusal <- function(code, message) {
  testthat::expect_error(code, message, class = "countermatch_error")
}
