# A constructor for each design.

design_of <- function(type, keys, ...) {
  # Those of quantile() have names.
  if (is.numeric(keys$cuts)) keys$cuts <- unname(keys$cuts)
  structure(c(list(type = type), as_keys(keys), further_keys(...)), class = "cm_design")
}

counter_matching <- function(by = NULL, per_stratum = 1, cuts = NULL, ...) {
  design_of("counterMatching", list(by = by, per_stratum = per_stratum, cuts = cuts), ...)
}

simple_sampling <- function(controls = 1, ...) {
  design_of("simple", list(controls = controls), ...)
}

case_cohort <- function(fraction = NULL, subcohort = NULL, by = NULL, ...) {
  design_of("caseCohort", list(fraction = fraction, subcohort = subcohort, by = by), ...)
}

full_cohort <- function(...) {
  design_of("fullCohort", list(), ...)
}

case_base <- function(base = NULL, controls = 1, ...) {
  design_of("caseBase", list(base = base, controls = controls), ...)
}

randomized_recruitment <- function(base, probabilities, by = NULL, ...) {
  design_of("randomizedRecruitment", list(base = base, probabilities = probabilities, by = by), ...)
}

quota_sampling <- function(base, by, per_stratum, ...) {
  design_of("quota", list(base = base, by = by, per_stratum = per_stratum), ...)
}

balanced_sampling <- function(base, by, controls = 1, ...) {
  design_of("balanced", list(base = base, by = by, controls = controls), ...)
}

caliper <- function(variable, within) {
  list(variable = variable, within = within)
}

case_quantiles <- function(groups) {
  list(caseQuantiles = groups)
}

risk_set_quantiles <- function(groups) {
  list(riskSetQuantiles = groups)
}

# Declares the variables that a design names, and makes it the recipe's.
with_design <- function(recipe, design, strata = character()) {
  if (!is.list(design) || is.null(design$type)) refuse("`design` must be one such as counter_matching(\"job\") or simple_sampling(2).")
  design <- unclass(design)
  match <- if (is.null(names(design$match))) as.list(design$match) else list(design$match)
  match <- lapply(c(as.list(strata), match), function(each) if (is.list(each)) caliper_on(each, recipe) else each)
  matched <- vapply(match, function(each) if (is.list(each)) each$variable else each, "")
  recipe <- declare(recipe, c(design$by, design$subcohort, setdiff(matched, setdiff(c("birth", "entry"), known_names(recipe)))))
  named <- function(name) replace_words(name, study_names(recipe))
  design$match <- if (length(match) > 0) lapply(match, function(each) if (is.list(each)) caliper(named(each$variable), each$within) else named(each))
  recipe$strata <- if (!is.null(design$by) && is.null(design$cuts)) few_values(recipe, design$by)
  design$cuts <- design$cuts %||% utils::head(recipe$strata, -1)
  for (key in intersect(c("by", "subcohort"), names(design))) design[[key]] <- named(design[[key]])
  recipe$study$design <- design
  recipe
}

# A caliper on a date is in days, as a difference of dates is in R.
caliper_on <- function(caliper, recipe) {
  role <- names(which(unlist(recipe$study$columns[c("birth", "entry")]) == caliper$variable))
  dated <- is_date(recipe$data[[caliper$variable]])
  within <- if (inherits(caliper$within, "difftime")) as.double(caliper$within, units = "days") else caliper$within
  if (dated && length(role) > 0) caliper(role[1], paste0(number_text(within), "d")) else caliper(caliper$variable, within)
}

# A number with a few values, such as a code, has a stratum for each.
few_values <- function(recipe, name) {
  if (isTRUE(recipe$study$variables[[name]]$type %in% c("ever", "current"))) return(c(0, 1))
  values <- values_of(recipe, name)
  distinct <- if (is.numeric(values) && identical(declaration(recipe, name)$type, "number")) sort(unique(as.double(values)))
  if (length(distinct) %in% 2:12) distinct
}
