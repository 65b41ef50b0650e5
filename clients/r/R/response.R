# The left side of cm_sample()'s formula: who is followed when, and who is a case.

# Gives the study's column for a role. An expression is its own header.
with_column <- function(recipe, role, expression, env, convert = identity) {
  header <- if (is.name(expression)) as.character(expression) else deparse1(expression)
  recipe$study$columns[[role]] <- header
  env <- frozen(expression, env, names(recipe$data))
  recipe$computed[[header]] <- function(data) {
    values <- eval(expression, data, env)
    if (NROW(values) != nrow(data)) refuse(header, " has ", NROW(values), " values, and `data` has ", nrow(data), " rows.")
    convert(values)
  }
  recipe
}

# survival's Surv() takes no dates, so its arguments are read here.
surv_parts <- function(response, recipe, env) {
  if (!is.call(response) || !deparse1(response[[1]]) %in% c("Surv", "survival::Surv")) return(parts_of_value(response, recipe, env))
  given <- as.list(match.call(survival::Surv, response))[-1]
  if (!is.null(given$origin) || !all(given$type %in% c("right", "counting", "mstate"))) {
    refuse("Surv() may have right censoring and delayed entry, but no other `type` and no `origin`.")
  }
  times <- unname(given[intersect(c("time", "time2", "event"), names(given))])
  from_records <- !is.null(recipe$study$followUp$outcome)
  roles <- if (from_records) list("exit", c("entry", "exit"), NULL) else list(NULL, c("exit", "event"), c("entry", "exit", "event"))
  wanted <- if (from_records) "Surv(entry, exit), since the records say who is a case." else "Surv(exit, event), or Surv(entry, exit, event)."
  stats::setNames(times, roles[[length(times)]] %||% refuse("Write ", wanted))
}

# A Surv object that was made before, or in a study with bases just the outcome.
parts_of_value <- function(response, recipe, env) {
  value <- eval(response, recipe$data, env)
  if (!inherits(value, "Surv")) return(list(event = response))
  if (!attr(value, "type") %in% c("right", "counting")) refuse("Write Surv() in the formula itself, since this one is of the type ", attr(value, "type"), ".")
  columns <- c(entry = "start", exit = "stop", exit = "time", event = "status")
  lapply(columns[columns %in% colnames(value)], function(column) bquote(.(response)[, .(column)]))
}

# As survival has it: 1 or TRUE, the 2 of 1 and 2, or any level of a factor but the first.
event_codes <- function(events) {
  if (is.factor(events)) return(level_names(events)[-1])
  codes <- unique(events[!is.na(events)])
  if (!(is.numeric(events) || is.logical(events)) || !(all(codes %in% 0:1) || all(codes %in% 1:2))) {
    refuse(
      "The event must be 0 and 1, 1 and 2, or FALSE and TRUE, but has ", toString(utils::head(sort(codes), 6)),
      ". Write which code is a case, as in status == 2, or make it a factor whose first level is censoring."
    )
  }
  if (2 %in% codes) "2"
}

with_event <- function(recipe, expression, env) {
  events <- eval(expression, recipe$data, env)
  if (anyNA(events) && is.null(recipe$study$unknownEvents)) {
    row <- which(is.na(events))[1]
    refuse("The event is NA in row ", row, " of `data`. Give unknown_events = \"leave_out\" to drop such rows as coxph() does, or \"censor\".")
  }
  if (!is.null(recipe$study$eventValues)) return(with_column(recipe, "event", expression, env))
  codes <- event_codes(events)
  recipe$study$eventValues <- codes
  # Beside 0, the command never takes NA for censoring.
  censored <- if (is.factor(events) && !"0" %in% codes) level_names(events)[1]
  with_column(recipe, "event", expression, env, function(values) replace(cells(values), cells(values) %in% censored, "0"))
}

with_response <- function(recipe, formula) {
  if (!inherits(formula, "formula") || length(formula) != 3) refuse("The first argument must be a formula such as Surv(time, status) ~ 1, or a cm_study().")
  env <- environment(formula)
  parts <- surv_parts(formula[[2]], recipe, env)
  for (role in intersect(c("entry", "exit"), names(parts))) recipe <- with_column(recipe, role, parts[[role]], env)
  if (!is.null(parts$event)) recipe <- with_event(recipe, parts$event, env)
  # Old files give the id 0 to everyone whose number is unknown.
  if (!is.null(parts$entry) && anyDuplicated(cells(column_of(recipe, id_column(recipe))), incomparables = "0")) recipe$study$rows <- "intervals"
  recipe
}

# The right side may have only strata(), which is matched on.
strata_of <- function(formula) {
  terms <- Filter(function(term) !identical(term, 1), summands(formula[[3]]))
  columns <- unlist(lapply(terms, function(term) if (is_call_to(term, "strata")) as.list(term)[-1] else list(NULL)), recursive = FALSE)
  if (!all(vapply(columns, is.name, TRUE))) {
    refuse("The right side of this formula is 1, or strata() of the columns to match on. The model's terms go to cm_fit().")
  }
  as.character(columns)
}
