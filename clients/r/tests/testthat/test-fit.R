sets <- cm_sample(Surv(dtime, death) ~ 1, rotterdam[1:745 * 4, ], id = "pid", design = counter_matching("size", per_stratum = 2), seed = 3)

test_that("a fit has clogit's names and numbers in every method", {
  fit <- cm_fit(sets, ~ nodes + size)
  theirs <- by_clogit(sets, ~ nodes + size)
  expect_equal(coef(fit), coef(theirs), tolerance = 1e-7)
  expect_equal(vcov(fit), vcov(theirs), tolerance = 1e-6)
  expect_equal(logLik(fit), logLik(theirs), tolerance = 1e-9)
  expect_equal(nobs(fit), theirs$nevent)
  expect_equal(glance(fit)[c("AIC", "statistic")], data.frame(AIC = AIC(theirs), statistic = 2 * diff(theirs$loglik)), tolerance = 1e-9)
  rows <- tidy(fit, exponentiate = TRUE)
  expect_equal(as.matrix(rows[c("estimate", "std.error", "statistic", "p.value")]), coef(summary(theirs))[, 2:5], tolerance = 1e-6, ignore_attr = TRUE)

  bound <- confint(fit, "nodes")[2]
  held <- clogit(case ~ size + offset(logWeight + bound * nodes) + strata(set), as.data.frame(sets))
  expect_equal(2 * (theirs$loglik[2] - held$loglik[2]), qchisq(0.95, 1), tolerance = 1e-4)
  expect_equal(rows$conf.high[1], exp(bound))
  expect_refusal(confint(fit, level = 0.9), "confint.default")
  expect_output(print(summary(fit)), "size>50 .*likelihood ratio.*whole model")
  pdf(NULL)
  expect_equal(plot(fit), rows)
  dev.off()
  expect_equal(coef(cm_fit(as.data.frame(sets), case ~ nodes + size + offset(logWeight) + strata(set))), coef(fit))
})

test_that("a formula takes R's objects, logicals, and names that a study cannot have", {
  cohort <- simulated()
  cohort$weight <- cohort$age + seq_len(400) %% 17
  cohort$`ever smoked` <- seq_len(400) %% 3 == 0
  cohort$site <- addNA(factor(c("b", "a", NA, "c"))[1 + seq_len(400) %% 4])
  cohort$stage <- C(factor(1 + seq_len(400) %% 7 %% 3), contr.treatment, base = 2)
  drawn <- cm_sample(Surv(entry, exit, ill) ~ 1, cohort, design = simple_sampling(4), seed = 1)
  breaks <- c(0, 100 / 3 + 10, Inf)
  fit <- cm_fit(drawn, ~ weight + `ever smoked` + cut(age, breaks) + I(`ever smoked` & dose > 0.5) + site + stage)
  theirs <- by_clogit(drawn, ~ weight.cohort + `ever smoked` + cut(age, breaks) + I(`ever smoked` & dose > 0.5) + site + stage)
  expect_equal(unname(coef(fit)), unname(coef(theirs)), tolerance = 1e-6)
  expect_equal(names(coef(fit))[-c(1, 3)], names(coef(theirs))[-c(1, 3)])
  expect_equal(names(coef(fit))[1], "weight")
})

test_that("a condition is a term, and a level that nobody has is not the reference", {
  larger <- cm_sample(Surv(dtime, death) ~ 1, subset(rotterdam, size != "<=20" & year < 1986), design = simple_sampling(2), seed = 1)
  fit <- suppressWarnings(cm_fit(larger, ~ size + (age > 60)))
  theirs <- by_clogit(droplevels(as.data.frame(larger)), ~ size + I(age > 60))
  expect_equal(coef(fit), setNames(coef(theirs), c("size>50", "age > 60TRUE")), tolerance = 1e-6)
})

test_that("subsets, subgroups and contrasts are written in R's names", {
  youngest <- 40
  fit <- cm_fit(sets, ~ size + nodes, subset = age > youngest, by = "meno", contrasts = list(larger = "size>50 - size20-50"))
  rows <- as.data.frame(sets)
  expect_equal(coef(fit), coef(by_clogit(rows[rows$age > 40, ], ~ size + nodes)), tolerance = 1e-6)
  expect_equal(coef(fit, "main[meno=1]"), coef(by_clogit(rows[rows$age > 40 & rows$meno == 1, ], ~ size + nodes)), tolerance = 1e-6)
  expect_equal(tidy(fit, kind = "contrast")$estimate[1], unname(diff(coef(fit)[1:2])))
  expect_equal(tidy(fit, kind = "heterogeneity")$df, 2)
  expect_equal(unique(tidy(fit)$model), glance(fit)$model)
})

test_that("the estimators that use the cohort take formulas, and a weighted likelihood is not offered for comparing models", {
  wilms <- cm_sample(Surv(edrel, rel) ~ 1, nwtco, id = seqno, design = case_cohort(subcohort = "in.subcohort"), measured = "histol", seed = 1)
  rows <- as.data.frame(wilms)
  fit <- cm_fit(wilms, ~ histol + age)
  expect_equal(coef(fit), coef(coxph(Surv(edrel, rel) ~ histol + age, rows, weights = 1 / inclusion, ties = "breslow")), tolerance = 1e-6)
  expect_true(is.na(AIC(fit)))
  calibrated <- cm_fit(wilms, ~ histol + age, estimator = "calibrated", predict = histol ~ instit + age)
  expect_lt(vcov(calibrated)["age", "age"], vcov(fit)["age", "age"])
})

test_that("an excess risk is the maximum of its likelihood", {
  fit <- cm_fit(sets, ~size, excess = ~nodes)
  rows <- as.data.frame(sets)
  risk <- rows$weight * exp(model.matrix(~size, rows)[, -1] %*% coef(fit)[1:2])
  likelihood <- function(b) sum(log((risk * (1 + b * rows$nodes))[rows$case == 1])) - sum(log(rowsum(risk * (1 + b * rows$nodes), rows$set)))
  expect_equal(coef(fit)[["err(nodes)"]], optimize(likelihood, c(0, 5), maximum = TRUE, tol = 1e-9)$maximum, tolerance = 1e-5)
})

test_that("sets from elsewhere are fitted, and a coefficient without end is infinite", {
  pairs <- transform(infert, rare = seq_len(248) <= 2)
  expect_warning(fit <- cm_fit(pairs, case ~ spontaneous + rare + strata(stratum)), "rareTRUE", class = "countermatch_warning") |> suppressWarnings()
  expect_equal(coef(fit), c(coef(clogit(case ~ spontaneous + strata(stratum), pairs[!pairs$stratum %in% 1:2, ])), rareTRUE = Inf), tolerance = 1e-6)
})

test_that("a report's tables are data frames, with the fits' numbers", {
  fit <- cm_fit(sets, ~ nodes + size)
  file <- tempfile(fileext = ".html")
  report <- cm_report(crude = cm_fit(sets, ~size), adjusted = fit, file = file, title = "Size and death")
  table <- report$tables[["Rate ratios of the model adjusted"]]
  expect_match(table[table[[1]] == ">50", "Adjusted (95% CI)"], sprintf("%.2f (%.2f", exp(coef(fit)[3]), exp(confint(fit)[3, 1])), fixed = TRUE)
  expect_match(report$figures, "^<svg")
  expect_match(paste(readLines(file), collapse = ""), "Size and death.*Methods")
  expect_refusal(cm_report(fit, fit), "Give each fit a name")
  expect_refusal(cm_report(a = fit, b = cm_sample(Surv(dtime, death) ~ 1, rotterdam, design = full_cohort())), "same sets")
})
