cohort <- simulated()

test_that("ids, levels, dates, labels and NA come back as they went in", {
  people <- data.frame(
    pid = c(1e5, 1e15 + 1, 0.1, 4:400), entry = as.Date("2000-01-01") + round(365 * cohort$entry), ill = cohort$ill, age = replace(cohort$age, 1:50 * 8, NA),
    job = factor(c("NA", "+", "Gr\u00f6\u00dfe, \"B\"")[1 + 1:400 %% 3], c("NA", "Gr\u00f6\u00dfe, \"B\"", "+"))
  )
  people$exit <- as.POSIXct(paste(as.Date("2000-01-01") + round(365 * cohort$exit), "00:30"), tz = "Asia/Tokyo")
  people$ill[1:3] <- TRUE
  attr(people$age, "label") <- "age at entry"
  sets <- cm_sample(Surv(entry, exit, ill) ~ 1, people, id = pid, design = counter_matching("job"), seed = 1)
  rows <- as.data.frame(sets)
  expect_setequal(rows$set, people$pid[people$ill])
  expect_equal(rows[names(people)], people[match(rows$id, people$pid), ], ignore_attr = c("row.names", "label"))
  expect_equal(attr(rows$age, "label"), "age at entry")
  expect_equal(rows$stratum, as.character(rows$job))
  expect_equal(rows$time[rows$case == 1], as.Date(rows$exit[rows$case == 1], tz = "Asia/Tokyo"))
  expect_warning(fit <- cm_fit(sets, ~ job + age), "had a missing value", class = "countermatch_warning") |> suppressWarnings()
  expect_equal(coef(fit), setNames(coef(by_clogit(sets, ~ job + age)), c(paste0("job", levels(people$job)[-1]), "age")), tolerance = 1e-6)
  expect_equal(cm_study(fit)$variables$age$label, "age at entry")
})

test_that("set.seed() repeats a draw, and a code has a stratum for each value", {
  coded <- transform(cohort, job = c(10, 20)[job])
  draws <- lapply(1:2, function(again) {
    set.seed(2)
    as.data.frame(cm_sample(Surv(entry, exit, ill + 1) ~ 1, coded, design = counter_matching("job", per_stratum = c(1, 2))))
  })
  expect_identical(draws[[1]], draws[[2]])
  rows <- draws[[1]]
  expect_setequal(rows$set, cohort$id[cohort$ill])
  expect_equal(rows$stratum, rows$job)
  untied <- !rows$time %in% cohort$exit[cohort$ill][duplicated(cohort$exit[cohort$ill])]
  at_risk <- mapply(function(time, job) sum(coded$entry < time & time <= coded$exit & coded$job == job), rows$time, rows$job)
  expect_equal(rows$weight[untied], (at_risk / (rows$job / 10))[untied])
})

test_that("controls match exactly, and within calipers on numbers and dates", {
  cohort$drawn <- as.Date("2000-01-01") + 1:400 * 3
  design <- simple_sampling(2, match = list(caliper("age", 10), caliper("drawn", 300)))
  rows <- as.data.frame(cm_sample(Surv(entry, exit, ill) ~ strata(job), cohort, design = design, seed = 1))
  case <- cohort[match(rows$set, cohort$id), ]
  expect_equal(rows$job, case$job)
  expect_equal(max(abs(rows$age - case$age)), 10)
  expect_true(max(abs(rows$drawn - case$drawn)) %in% 270:300)
})

test_that("start-stop rows give each member the row that holds at the set's time", {
  expect_warning(sets <- cm_sample(Surv(start, stop, event) ~ 1, heart, id = id, design = counter_matching("transplant"), seed = 1), "no possible control")
  rows <- as.data.frame(sets)
  expect_true(all(rows$start < rows$time & rows$time <= rows$stop))
  expect_equal(rows$stratum, as.character(rows$transplant))
  everyone <- cm_sample(Surv(start, stop, event) ~ 1, heart, design = full_cohort(ties = "efron"))
  expect_equal(coef(cm_fit(everyone, ~ transplant + age)), coef(coxph(Surv(start, stop, event) ~ transplant + age, heart)), tolerance = 1e-6)
})

test_that("a factor's first level is censoring, and each other is an outcome", {
  trial <- transform(pbc, status = factor(status, 0:2, c("censored", "transplant", "dead")))
  trial$status[1] <- NA
  expect_refusal(cm_sample(Surv(time, status) ~ 1, trial, design = full_cohort()), "NA in row 1")
  everyone <- cm_sample(Surv(time, status) ~ 1, trial, design = full_cohort(ties = "efron"), unknown_events = "leave_out")
  expect_warning(fit <- cm_fit(everyone, ~ log(bili), outcome = "dead"), "1 row")
  expect_equal(coef(fit), coef(coxph(Surv(time, status == "dead") ~ log(bili), trial)), tolerance = 1e-6)
})

test_that("sets keep the objects that their formulas named, as those were", {
  code <- 2
  scale <- 10
  decades <- list(type = "derived", formula = ~ age / scale)
  everyone <- cm_sample(Surv(time, status == code) ~ 1, pbc, design = full_cohort(ties = "efron"), variables = list(decades = decades))
  code <- 1
  scale <- 1
  expect_equal(coef(cm_fit(everyone, ~decades))[[1]], coef(coxph(Surv(time, status == 2) ~ I(age / 10), pbc))[[1]], tolerance = 1e-6)
})

test_that("histories and exposures are taken at each set's time", {
  history <- data.frame(id = cohort$id, variable = "pressure", time = 5, value = cohort$age)
  exposures <- data.frame(id = cohort$id, exposure = "dust", start = 1, end = 6, intensity = cohort$dose)
  variables <- list(pressure = list(type = "history", initial = 0), dust = list(type = "cumulative", exposure = "dust", lag = 1))
  rows <- as.data.frame(cm_sample(
    Surv(entry, exit, ill) ~ 1, cohort, design = counter_matching("dust", cuts = case_quantiles(2)), seed = 1,
    variables = variables, history = history, exposures = exposures
  )) |> suppressWarnings()
  expect_equal(rows$pressure, ifelse(rows$time > 5, rows$age, 0))
  expect_equal(rows$dust, rows$dose * pmax(0, pmin(rows$time - 1, 6) - 1))
})

test_that("coded records say who is a case, and who was exposed", {
  day <- function(time) as.Date("2000-01-01") + round(365 * time)
  people <- data.frame(patid = 1e5 * 1:400, from = day(cohort$entry), to = day(12))
  diagnoses <- data.frame(patid = people$patid, date = day(cohort$exit), code = "K25.4")[cohort$ill, ]
  fills <- data.frame(patid = people$patid, date = day(4), code = "M01AE01")[cohort$job == "mine", ]
  rows <- as.data.frame(cm_sample(
    Surv(from, to) ~ 1, people, id = patid, design = counter_matching("used"), seed = 1, records = list(diagnoses, fills),
    codes = list(stomach_bleed = "K25", drug = "M01A"), follow_up = list(outcome = "stomach_bleed"),
    variables = list(used = list(type = "ever", codes = "drug"))
  )) |> suppressWarnings()
  expect_setequal(rows$set, diagnoses$patid)
  expect_equal(rows$used == 1, rows$id %in% fills$patid & rows$time > day(4))
})

test_that("adopted controls stay when sets grow", {
  old <- data.frame(set = rep(1:10, 2), id = c(cohort$id[cohort$ill & cohort$exit > 3][1:10], cohort$id[!cohort$ill][1:10]), case = rep(1:0, each = 10))
  rows <- as.data.frame(cm_sample(Surv(entry, exit, ill) ~ 1, cohort, design = simple_sampling(2), seed = 1, sets = old))
  expect_true(all(paste(old$id[1:10], old$id[11:20]) %in% paste(rows$set, rows$id)))
  expect_true(all(table(rows$set) == 3))
})

test_that("each design for many cases to a set draws what it should", {
  cohort$town <- rep(c("north", "south"), 200)
  controls <- function(design) {
    rows <- as.data.frame(cm_sample(ill ~ 1, cohort, design = design, seed = 1))
    table(rows$job[rows$case == 0 & rows$set == "north"])
  }
  north <- cohort[cohort$town == "north", ]
  expect_lte(sum(controls(case_base("town", 2))), 2 * sum(north$ill))
  expect_equal(controls(randomized_recruitment("town", c(0.2, 1), by = "job"))[["mine"]], sum(!north$ill & north$job == "mine"))
  expect_equal(controls(quota_sampling("town", "job", c(1, 0)))[["office"]], sum(north$ill) - sum(north$ill & north$job == "office"))
  expect_equal(as.vector(controls(balanced_sampling("town", "job", 1))), rep(ceiling(sum(north$ill) / 2), 2))
})
