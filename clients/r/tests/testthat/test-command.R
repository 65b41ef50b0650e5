cohort <- simulated()

with_environment <- function(values, code) {
  before <- Sys.getenv(names(values), names = TRUE)
  on.exit(do.call(Sys.setenv, as.list(before)))
  do.call(Sys.setenv, as.list(values))
  code
}

# A folder whose bin/java is this script.
false_java <- function(script) {
  home <- tempfile()
  dir.create(file.path(home, "bin"), recursive = TRUE)
  writeLines(c("#!/bin/sh", script), file.path(home, "bin", "java"))
  Sys.chmod(file.path(home, "bin", "java"), "755")
  c(JAVA_HOME = home)
}

draw_cohort <- function(data = cohort, ...) cm_sample(Surv(entry, exit, ill) ~ 1, data, design = simple_sampling(), seed = 1, ...)

test_that("a refusal has R's row and R's names", {
  expect_refusal(draw_cohort(transform(cohort, exit = replace(exit, 7, -1))), "^data row 7: exit -1 is before entry")
  expect_refusal(draw_cohort(transform(cohort, exit = replace(exit, !ill, NA))), "complete_through")
  expect_refusal(cm_sample(Surv(entry, exit, ill) ~ 1, cohort, design = counter_matching("job", 1:3)), "^design\\$per_stratum must")
  sets <- draw_cohort(transform(cohort, weight = replace(age, 1:9, 999), bodyFat = 0))
  expect_refusal(cm_fit(sets, ~weight), "variables\\$weight\\$missing")
  expect_refusal(suppressWarnings(cm_fit(sets, ~ log(bodyFat))), "log\\(bodyFat\\) cannot be computed")
  expect_refusal(cm_fit(sets, ~aeg), "no column aeg")
  expect_refusal(cm_fit(sets, ~ age + strata(job)), "To match, use cm_sample")
  expect_refusal(cm_sample(Surv(time, status) ~ 1, pbc, design = simple_sampling()), "status == 2")
  expect_refusal(cm_sample(Surv(time, status) ~ sex, lung, design = simple_sampling()), "strata")
  expect_length(list.files(tempdir(), "^countermatch"), 0)
})

test_that("a fit never draws other controls than the sets have", {
  sets <- cm_sample(Surv(entry, exit, ill) ~ 1, cohort, design = counter_matching("score", cuts = quantile(cohort$age, 0.5)), seed = 1,
    variables = list(score = list(type = "derived", formula = ~age))
  )
  expect_refusal(suppressWarnings(cm_fit(sets, ~score, variables = list(score = list(formula = ~ age + 5)))), "change which controls are drawn")
  expect_refusal(cm_fit(sets, ~ dose + age, measurements = cohort), "age is in both")
})

test_that("it says what to install", {
  with_environment(c(JAVA_HOME = "", PATH = tempdir()), expect_refusal(draw_cohort(), "needs Java 17"))
  with_environment(c(COUNTERMATCH_HOME = tempdir()), expect_refusal(draw_cohort(), "mvn -DskipTests package"))
  skip_on_os("windows")
  with_environment(false_java("echo java.lang.UnsupportedClassVersionError >&2; exit 1"), expect_refusal(draw_cohort(), "needs Java 17"))
})

test_that("long work shows its progress in a private folder, and an interrupt ends it and removes that", {
  skip_on_os("windows")
  noted <- tempfile()
  java <- false_java(c(
    paste("{ echo $$; pwd; ls -ld .; } >", noted), "sleep 2.5", "echo 'data: read 5 rows' >&2", "sleep 0.5", paste("kill -INT", Sys.getpid()), "exec sleep 60"
  ))
  with_environment(java, expect_message(tryCatch(draw_cohort(), interrupt = identity), "read 5 rows"))
  seen <- readLines(noted)
  expect_match(seen[3], "^drwx------")
  expect_false(dir.exists(seen[2]))
  expect_false(tools::pskill(as.integer(seen[1]), 0))
})
