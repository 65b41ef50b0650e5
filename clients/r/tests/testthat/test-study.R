cohort <- simulated()

test_that("a study file gives the same sets and the same fit", {
  cohort$job <- factor(cohort$job, labels = c("no", "010"))
  sets <- cm_sample(Surv(entry, exit, ill) ~ strata(job), cohort, design = counter_matching("age", cuts = case_quantiles(2)), seed = 1)
  fit <- cm_fit(sets, ~ score + age, variables = list(score = list(type = "derived", formula = ~ dose / 3 + (job == "010"))))
  expect_equal(unname(coef(fit)), unname(coef(by_clogit(sets, ~ I(dose / 3) + age))), tolerance = 1e-6)
  file <- tempfile(fileext = ".yaml")
  cm_study(doses = fit, id = "miners", file = file)
  study <- cm_study(file)
  expect_equal(study$variables$job$levels, list("no", "010"))
  again <- cm_sample(study, cohort)
  expect_equal(as.data.frame(again)[1:9], as.data.frame(sets)[1:9])
  expect_equal(coef(cm_fit(again), "doses"), coef(fit))
})

test_that("a plan gives Langholz and Clayton's efficiency, and compares designs on a cohort", {
  plan <- cm_plan(list(prevalence = 0.1, sensitivity = 0.8, specificity = 0.9, rate_ratio = 1), list(counter_matching(), simple_sampling(1)))
  expect_equal(plan$efficiency[1] / plan$efficiency[2], 1.48)
  everyone <- cm_sample(Surv(entry, exit, ill) ~ 1, cohort, design = full_cohort(ties = "breslow"), seed = 1)
  plan <- cm_plan(everyone, list(counter_matching("job", ties = "breslow"), simple_sampling(1, ties = "breslow")), ~job, trials = 3)
  expect_equal(plan$parameter, rep("jobmine", 3))
  expect_equal(plan$estimate[c(1, 3)], rep(coef(coxph(Surv(entry, exit, ill) ~ job, cohort, ties = "breslow"))[[1]], 2), tolerance = 1e-6)
})
