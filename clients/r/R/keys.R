# R's arguments as the keys of a study file. R spells them as per_stratum, and the file as perStratum.

camel_case <- function(text) gsub("(?<=[a-z])_([a-z])", "\\U\\1", text, perl = TRUE)

snake_case <- function(text) gsub("([A-Z])", "_\\L\\1", text, perl = TRUE)

# What lies directly under these is named by the user.
named_by_user <- c(
  "absoluteRisks", "attributable", "codes", "coefficients", "cohortSize", "contrasts", "fixed", "labels", "models", "predict", "prevalence",
  "priorVariance", "profile", "units", "variables", "vary", "where"
)

# The values of these are words of the study file too.
choices <- c("baseline", "checks", "estimator", "estimators", "guards", "timescale", "unknownEvents")

# A variable's `missing` lists the user's own codes, where a model's is a choice.
is_choice <- function(x, key) is.character(x) && (key %in% choices || identical(x, "leave_out"))

as_keys <- function(x, under = "") {
  if (!is.list(x) && is.null(names(x))) return(if (is_choice(x, under)) camel_case(x) else x)
  x <- Filter(Negate(is.null), as.list(unclass(x)))
  if (is.null(names(x))) return(lapply(x, as_keys))
  if (under == "attributable") return(lapply(x, as_keys, "profile"))
  if (under %in% named_by_user) return(lapply(x, as_keys))
  stats::setNames(Map(as_keys, x, camel_case(names(x))), camel_case(names(x)))
}

# A named list of the arguments in `...`, each of which has to have a name.
further_keys <- function(...) {
  keys <- list(...)
  if (length(keys) > 0 && !all(nzchar(names(keys) %||% ""))) refuse("Every further argument needs a name.")
  as_keys(keys)
}

# The command reads every value of a study as text, so numbers keep all their digits.
document_text <- function(document) {
  as_text <- function(x) {
    if (is.list(x)) return(lapply(Filter(Negate(is.null), x), as_text))
    if (is.logical(x)) tolower(x) else cells(x)
  }
  jsonlite::toJSON(as_text(unclass(document)), auto_unbox = TRUE, na = "null")
}

read_document <- function(text) {
  jsonlite::parse_json(text, bigint_as_char = TRUE)
}
