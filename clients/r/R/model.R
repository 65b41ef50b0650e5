# cm_fit()'s arguments as a model of the study.

formulas_in <- function(x) {
  if (inherits(x, "formula")) list(x) else if (is.list(x)) unlist(lapply(unname(x), formulas_in))
}

with_model <- function(recipe, name, keys) {
  if (inherits(keys$predict, "formula")) keys$predict <- list(keys$predict)
  if (is.list(keys$predict) && is.null(names(keys$predict))) names(keys$predict) <- vapply(keys$predict, function(each) deparse1(each[[2]]), "")
  if (inherits(keys$by, "formula")) keys$by <- all.vars(keys$by)
  by <- if (!identical(keys$by, "outcome") || "outcome" %in% known_names(recipe)) keys$by
  for (formula in formulas_in(keys)) recipe <- declare(recipe, inputs_of(formula, recipe))
  recipe <- declare(recipe, by)
  for (formula in formulas_in(keys[names(keys) != "subset"])) recipe$words <- c(recipe$words, words_of(formula, recipe))
  recipe$words <- recipe$words[!duplicated(names(recipe$words), fromLast = TRUE)]
  recipe$study$models[[name]] <- in_study_words(keys, recipe)
  recipe
}

in_study_words <- function(keys, recipe) {
  own <- study_names(recipe)
  as_text <- function(x, nested) {
    if (inherits(x, "formula")) formula_text(x, recipe, nested) else if (is.list(x)) lapply(x, as_text, nested) else x
  }
  renamed <- function(x, words) stats::setNames(x, replace_words(names(x), words))
  coefficients <- study_coefficients(recipe)
  change <- function(key, value) {
    switch(key,
      by = replace_words(value, own),
      predict = renamed(value, own),
      vary = stats::setNames(value, paste0(sub("[^.]*$", "", names(value)), camel_case(sub(".*\\.", "", names(value))))),
      fixed = , priorVariance = renamed(value, coefficients),
      contrasts = lapply(value, replace_words, coefficients),
      attributable = lapply(value, renamed, own),
      absoluteRisks = lapply(value, function(each) utils::modifyList(each[names(each) != "profile"], list(profile = renamed(each$profile, own)))),
      value
    )
  }
  Map(change, names(keys), Map(as_text, keys, names(keys) == "subset"))
}

inverted <- function(words) stats::setNames(as.character(names(words)), words)

# The study's name for a level's coefficient, such as stage[2], under R's, stage2.
level_coefficients <- function(recipe) {
  variables <- recipe$study$variables
  levels <- Map(function(variable, own) {
    levels <- as.character(variable$levels)
    stats::setNames(sprintf("%s[%s]", own, levels), sprintf("%s%s", replace_words(own, recipe$words), levels))
  }, variables, names(variables))
  levels <- c(character(), unlist(unname(levels)))
  levels[!names(levels) %in% names(variables)]
}

study_coefficients <- function(recipe) c(inverted(recipe$words), level_coefficients(recipe))

column_in <- function(term) {
  name <- utils::head(all.vars(term), 1)
  column <- as.name(c(name, "none")[1])
  if (identical(term[-1], bquote(strata(.(column)))[-1]) && is_call_to(term, "strata")) return(list(set = name))
  if (identical(term, bquote(offset(log(.(column)))))) return(list(weight = name))
  if (!identical(term, quote(offset(logWeight)))) {
    refuse(deparse1(term), " cannot be used. strata() names the column of sets, and offset(log()) that of the weights; `fixed` holds a coefficient.")
  }
}

# Takes clogit()'s way of naming the case, the set and the weight out of a formula.
split_clogit <- function(formula) {
  terms <- summands(right_side(formula))
  special <- vapply(terms, is_call_to, TRUE, c("strata", "offset"))
  columns <- list(case = if (length(formula) == 3) deparse1(formula[[2]]))
  for (term in terms[special]) columns <- c(columns, column_in(term))
  rest <- Reduce(function(a, b) call("+", a, b), terms[!special])
  list(formula = if (!is.null(rest)) stats::as.formula(call("~", rest), environment(formula)), columns = Filter(Negate(is.null), columns))
}
