# Fitting models.

cm_fit <- function(sets, formula = NULL, ..., subset = NULL, measurements = NULL, panels = NULL, key = NULL, variables = NULL, design = NULL) {
  if (!is.null(formula) && !inherits(formula, "formula")) refuse("`formula` must be a formula, such as ~ dose + age.")
  parts <- if (!is.null(formula)) split_clogit(formula)
  recipe <- if (is.data.frame(sets)) foreign_recipe(sets, parts$columns) else own_recipe(sets, parts$columns, design)
  recipe <- with_variables(with_tables(recipe, list(measurements = joined_measurements(recipe, measurements), panels = panels, key = key)), variables)
  if (!is.null(design)) recipe <- with_design(recipe, design)
  keys <- c(formula = parts$formula, subset = as_condition(substitute(subset), parent.frame()), further_keys(...))
  if (length(keys) > 0) {
    recipe$study$models <- NULL
    recipe <- with_model(recipe, "main", keys)
  }
  if (length(recipe$study$models) == 0) refuse("Give a formula, such as ~ dose + age.")
  answer <- if (is.data.frame(sets)) run_recipe(recipe, "fit", "--json", "--csv") else analyse(recipe, sets$sets)
  fit <- new_fit(answer, recipe$words)
  if (!any(fit$table$kind %in% c("coefficient", "analyte"))) {
    refuse("The fit gave no estimate: ", snake_case(fit$estimates[[1]]$status), ". ", paste(setdiff(answer$warnings, recipe$heard), collapse = " "))
  }
  recipe$heard <- answer$warnings
  fit$recipe <- recipe
  fit$call <- match.call()
  fit
}

# The command draws again as it fits. It has to come to the sets that the user has seen, and the lab has worked on.
analyse <- function(recipe, drawn) {
  answer <- run_recipe(recipe, "analyse", "--json", "--csv", if (!is.null(drawn)) "--output=out/sets")
  members <- function(text) read_table(text)[c("set", "id", "stratum", "weight")]
  if (!is.null(drawn) && !identical(members(answer$files$sets), members(drawn))) {
    refuse("These `variables` or `measurements` change which controls are drawn, so give them to cm_sample().")
  }
  answer
}

own_recipe <- function(sets, columns, design) {
  if (!inherits(sets, "cm_sets")) refuse("The first argument must be the result of cm_sample(), or a data frame of sets.")
  if (!is.null(design)) refuse("These sets have their design. `design` is for a data frame of sets from elsewhere.")
  if (any(unlist(columns) != names(columns))) {
    refuse("The sets say who is a case and who is compared with whom, so write the model's terms alone, as in ~ dose + age. To match, use cm_sample().")
  }
  sets$recipe
}

foreign_recipe <- function(sets, columns) {
  recipe <- new_recipe(list(columns = if (length(columns) > 0) columns), sets, whole = TRUE)
  recipe$foreign <- TRUE
  recipe
}

# `subset` is written bare as in coxph(), or as a formula.
as_condition <- function(expression, env) {
  if (is.null(expression)) return(NULL)
  value <- if (is.name(expression)) get0(as.character(expression), env)
  if (inherits(value, "formula")) return(value)
  stats::as.formula(if (is_call_to(expression, "~")) expression else call("~", expression), env)
}

# The command's estimates, and its tidy table of them with R's names.
new_fit <- function(answer, words) {
  said <- read_document(answer$printed)
  columns <- unique(unlist(lapply(said$tidy, names)))
  table <- list2DF(lapply(stats::setNames(nm = columns), function(column) unlist(lapply(said$tidy, function(row) row[[column]] %||% NA))))
  numbers <- c("estimate", "se", "lower", "upper", "ratio", "ratioLower", "ratioUpper", "chiSquare", "df", "p", "z", "waldP")
  for (column in numbers) table[[column]] <- as.double(table[[column]] %||% rep(NA, nrow(table)))
  table$term <- coefficient_names(as.character(table$term), words)
  rising <- table$status %in% "plusInfinity"
  falling <- table$status %in% "minusInfinity"
  table[rising, c("estimate", "upper", "ratio", "ratioUpper")] <- Inf
  table[falling, c("estimate", "lower")] <- -Inf
  table[falling, c("ratio", "ratioLower")] <- 0
  structure(list(estimates = stats::setNames(said$estimates, vapply(said$estimates, `[[`, "", "model")), table = table, words = words), class = "cm_fit")
}
