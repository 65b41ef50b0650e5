everything <- simulated()
cohort <- everything[names(everything) != "dose"]

test_that("the lab gets a worklist or blind plates, and its results are joined later", {
  sets <- cm_sample(Surv(entry, exit, ill) ~ 1, cohort, design = counter_matching("job"), seed = 1, measured = "dose")
  rows <- merge(as.data.frame(sets)[c("set", "id", "case", "logWeight", "job")], everything[c("id", "dose")])
  expect_setequal(cm_worklist(sets)$id, rows$id)
  key <- cm_batches(sets, last = TRUE, size = 40, duplicates = 2)
  expect_setequal(key$id, rows$id)
  expect_lte(max(table(key$batch)), 40)
  expect_equal(cm_batches(sets, key, last = TRUE, size = 40), key)

  lab <- cm_decode(sets, key, data.frame(code = key$code, dose = everything$dose[match(key$id, everything$id)]))
  expect_equal(coef(cm_fit(sets, ~ dose + job, measurements = lab)), coef(by_clogit(rows, ~ dose + job)), tolerance = 1e-6)
  expect_equal(cm_worklist(update(sets, measurements = lab[-1, ]))$id, lab$id[1])

  lab$dose <- ifelse(lab$dose < 0.1, "<0.1", lab$dose)
  expect_refusal(cm_fit(sets, ~ dose + job, measurements = lab), "measurements row \\d+: .*below_detection")
  expect_warning(fit <- cm_fit(sets, ~ dose + job, measurements = lab, variables = list(dose = list(below_detection = "half"))), "detection")
  expect_equal(unname(coef(fit)), unname(coef(by_clogit(rows, ~ ifelse(dose < 0.1, 0.05, dose) + job))), tolerance = 1e-6)
})

test_that("results that are given to the fit add to those that the draw had", {
  lab <- data.frame(id = everything$id, dose = everything$dose, grade = ifelse(everything$age > 45, "high", "low"))
  first <- lab[1:250, ]
  second <- lab[400:251, ]
  first$grade <- factor(first$grade, c("low", "high"))
  sets <- cm_sample(Surv(entry, exit, ill) ~ 1, cohort, design = counter_matching("job"), seed = 1, measurements = first)
  rows <- merge(as.data.frame(sets)[c("set", "id", "case", "logWeight")], transform(lab, grade = factor(grade, c("low", "high"))))
  expect_equal(coef(cm_fit(sets, ~ dose + grade, measurements = second)), coef(by_clogit(rows, ~ dose + grade)), tolerance = 1e-6)
  expect_equal(coef(cm_fit(sets, ~dose, measurements = transform(lab, dose = 2 * dose))), coef(by_clogit(rows, ~dose)) / 2, tolerance = 1e-6)
  expect_refusal(cm_fit(sets, ~dose, measurements = lab[-1, ]), "dose for 249 of the 250 people")
  expect_refusal(cm_fit(sets, ~dose, measurements = data.frame(id = "400", variable = "dose", value = 1)), "one row for each id")
  expect_refusal(cm_fit(sets, ~dose, measurements = "results.csv"), "one row for each id")

  recipe <- list(tables = list(measurements = data.frame(id = 1:2, dose = c(0.1 + 0.2, NA))))
  expect_equal(
    joined_measurements(recipe, data.frame(id = c("3", "2"), dose = c(NA, "<0.1"), other = 5:6)),
    data.frame(id = c("3", "2", "1"), dose = c(NA, "<0.1", "0.30000000000000004"), other = c(5L, 6L, NA))
  )
})

test_that("results in the data are not dropped for a later batch", {
  partly <- transform(everything, dose = replace(dose, 251:400, NA))
  sets <- cm_sample(Surv(entry, exit, ill) ~ 1, partly, design = counter_matching("job"), seed = 1, measured = "dose")
  expect_refusal(cm_fit(sets, ~dose, measurements = everything[251:400, c("id", "dose")]), "dose is in `data` for 250 people")
  expect_equal(nobs(cm_fit(sets, ~dose, measurements = everything[c("id", "dose")])), sum(everything$ill))
})

test_that("a panel has a fit for each analyte", {
  sets <- cm_sample(Surv(entry, exit, ill) ~ 1, cohort, design = simple_sampling(2), seed = 1)
  proteins <- cbind("IL-6" = everything$dose, noise = replace(rnorm(400), 1:20, NA))
  rownames(proteins) <- cohort$id
  fit <- cm_fit(sets, ~ proteins + age, panels = list(proteins = proteins))
  rows <- cbind(as.data.frame(sets), proteins[as.data.frame(sets)$id, ], row.names = NULL)
  expect_equal(coef(fit), c("IL-6" = coef(by_clogit(rows, ~ `IL-6` + age))[[1]], noise = coef(by_clogit(rows, ~ noise + age))[[1]]), tolerance = 1e-6)
  expect_equal(tidy(fit)$q.value, p.adjust(tidy(fit)$p.value, "BH"))
  expect_output(print(fit), "IL-6")
  pdf(NULL)
  expect_equal(plot(fit)$analyte, colnames(proteins))
  dev.off()
  expect_equal(coef(cm_fit(sets, ~ proteins["IL-6"] + age, panels = list(proteins = proteins)))[[1]], coef(fit)[[1]], tolerance = 1e-6)
  proteins[7, 1] <- Inf
  expect_refusal(cm_fit(sets, ~proteins, panels = list(proteins = proteins)), "^panels\\$proteins row 7: ")
})
