# Writes the test files of this folder, but for the Parquet ones: Rscript make.R, then duckdb < make.sql
library(haven)
set.seed(1)
n <- 200
smoking <- sample(1:3, n, replace = TRUE)
dose <- round(rexp(n), 2)
entry <- as.Date("1958-01-01") + sample(1500, n, replace = TRUE)
onset <- ceiling(rexp(n) * 20000 / exp(0.4 * dose + 0.3 * smoking))
status <- ifelse(onset < 3000, 1, sample(c(0, 2), n, replace = TRUE))
plain <- data.frame(id = 99900 + 1:n, entry, exit = entry + pmin(onset, 3000), status, smoking, dose,
                    town = sample(c("Tromsø", "Malmö", "Århus"), n, replace = TRUE))
unknown <- c(7, 70, 170)
with_dose <- function(data, code) {
  data$dose[unknown] <- code
  data
}
options(scipen = 99)
write.csv(with_dose(plain, NA), "cohort.csv", row.names = FALSE, na = "", quote = FALSE)
write_sas(with_dose(plain, tagged_na("A")), "cohort.sas7bdat")

coded <- transform(plain, status = labelled(status, c(alive = 0, cancer = 1, emigrated = 2)),
                   smoking = labelled(smoking, c(never = 1, former = 2, current = 3)))
write_dta(with_dose(coded, tagged_na("a")), "cohort.dta", version = 14)
write_dta(with_dose(coded, tagged_na("z")), "cohort-114.dta", version = 10)
spss <- with_dose(coded, c(-1, 990, 999))
spss$dose <- labelled_spss(spss$dose, c(refused = -1), na_values = -1, na_range = c(990, Inf))
write_sav(spss, "cohort.sav")
write_sav(spss, "cohort.zsav", compress = "zsav")

long <- paste(rep("abcdéfghi", 70), collapse = "")
write_sav(data.frame(note = c(long, "", "x"), after = 1:3,
                     place = labelled_spss(c("north-eastern", "unknown", "south"), c(NE = "north-eastern"), na_values = "unknown")),
          "texts.sav", compress = "none")
write_dta(data.frame(note = c(strrep(long, 4), "", "x"), after = 1:3), "texts.dta", version = 15)
