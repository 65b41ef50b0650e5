# R's formulas as the study's. The command reads much the same language, but knows neither R's objects nor all of R's names.

operators <- c("+", "-", "*", "/", ":", "^", "(")

conditions <- c("!", "&", "|", "<", "<=", ">", ">=", "==", "!=", "%in%")

function_name <- function(call) sub("^\\w+:::?", "", deparse1(call[[1]]))

is_call_to <- function(expression, names) is.call(expression) && function_name(expression) %in% names

summands <- function(expression) {
  if (is_call_to(expression, "+") && length(expression) == 3) c(summands(expression[[2]]), summands(expression[[3]])) else list(expression)
}

right_side <- function(formula) formula[[length(formula)]]

# The names that stand for something of the set, unless the data has such a column. The exit is the set's time, whatever it is called.
of_the_set <- function(recipe) {
  c(setdiff(c("time", "since_entry", "sinceEntry", "batch"), known_names(recipe)), intersect("time", recipe$study$columns$exit))
}

symbols_in <- function(expression) {
  if (is.name(expression)) return(as.character(expression))
  if (is.call(expression) && !is_call_to(expression, c("$", "[["))) unlist(lapply(as.list(expression)[-1], symbols_in))
}

inputs_of <- function(formula, recipe) {
  setdiff(intersect(symbols_in(right_side(formula)), known_names(recipe)), of_the_set(recipe))
}

# An expression is evaluated again at each fit, by when an object that it names, such as a loop's counter, may have changed. This keeps those as they are now.
frozen <- function(expression, env, columns) {
  list2env(Filter(Negate(is.null), mget(setdiff(all.vars(expression), columns), env, ifnotfound = list(NULL), inherits = TRUE)), parent = env)
}

# Something of R's, such as a vector of breaks, written out.
constant <- function(expression, env) {
  value <- eval(expression, env)
  if (!is.atomic(value) || !length(value) %in% 1:200) refuse(deparse1(expression), " is not a column of the data, nor a few numbers or texts.")
  value <- if (is.factor(value)) as.character(value) else if (is.character(value) || is.logical(value)) unname(value) else as.double(value)
  if (length(value) == 1) value else as.call(c(as.name("c"), as.list(value)))
}

translated_name <- function(name, recipe, nested) {
  if (name %in% of_the_set(recipe)) return(as.name(camel_case(name)))
  if (!name %in% known_names(recipe)) refuse("There is no column ", name, " in the data, nor in the measurements.")
  own <- as.name(study_names(recipe)[[name]])
  # As a term, a logical is a category. Within a function it is a condition.
  if (nested && is.logical(values_of(recipe, name)) && declaration(recipe, name)$type == "category") bquote((.(own) == "TRUE")) else own
}

# Whether an argument is computed with, and so is no term of its own.
is_nested <- function(argument, within, nested) {
  (nested || !within %in% operators) && !(is.name(argument) && within %in% c("factor", "as.factor", "is.na"))
}

translated <- function(expression, recipe, env, nested) {
  if (!is.language(expression)) return(expression)
  if (nested && !any(symbols_in(expression) %in% c(known_names(recipe), of_the_set(recipe)))) return(constant(expression, env))
  if (is.name(expression)) return(translated_name(as.character(expression), recipe, nested))
  name <- function_name(expression)
  if (name %in% c("$", "[[")) refuse("Write a column's name alone, in the place of ", deparse1(expression), ".")
  arguments <- lapply(as.list(expression)[-1], function(each) translated(each, recipe, env, is_nested(each, name, nested)))
  call <- as.call(c(as.name(switch(name, as.factor = "factor", per_sd = "perSd", name)), arguments))
  if (!nested && name %in% conditions) bquote(I(.(call))) else call
}

expression_text <- function(expression) deparse1(expression, control = c("digits17", "niceNames"))

formula_text <- function(formula, recipe, nested = FALSE) {
  expression_text(translated(right_side(formula), recipe, environment(formula), nested))
}

# R's text of each factor of the formula's terms, under the study's.
words_of <- function(formula, recipe) {
  factors <- function(expression) {
    if (is_call_to(expression, operators)) unlist(lapply(as.list(expression)[-1], factors)) else if (is.language(expression)) list(expression)
  }
  own <- factors(right_side(formula))
  stats::setNames(
    vapply(own, deparse1, "", backtick = TRUE),
    vapply(own, function(each) expression_text(translated(each, recipe, environment(formula), FALSE)), "")
  )
}
