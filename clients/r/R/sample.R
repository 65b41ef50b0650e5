# Drawing the sets.

cm_sample <- function(formula, data, id = NULL, design = NULL, seed = NULL, ..., birth = NULL, measured = NULL, variables = NULL, records = NULL,
                      history = NULL, exposures = NULL, measurements = NULL, unmeasurable = NULL, sets = NULL, complete_through = NULL,
                      confirm = FALSE, inclusion = FALSE) {
  from_study <- inherits(formula, "cm_study")
  recipe <- new_recipe(if (from_study) unclass(formula) else list(), data, whole = from_study)
  keys <- further_keys(...)
  recipe$study[names(keys)] <- keys
  # R's generator makes the seed, so that set.seed() repeats the draw.
  recipe$study$seed <- seed %||% recipe$study$seed %||% sample.int(1e9, 1)
  recipe$study$columns$birth <- column_name(substitute(birth), data, parent.frame()) %||% recipe$study$columns$birth
  recipe <- with_ids(recipe, column_name(substitute(id), data, parent.frame()) %||% recipe$study$columns$id)
  if (!from_study) recipe <- with_response(recipe, formula)
  recipe <- with_tables(recipe, list(
    records = records, history = history, exposures = exposures, measurements = measurements, unmeasurable = unmeasurable, sets = sets
  ))
  wanted <- measured %||% if (!from_study) setdiff(names(lab_values(recipe)), c("variable", "value", names(data)))
  recipe <- with_variables(with_variables(recipe, sapply(wanted, function(name) list(measured = TRUE), simplify = FALSE)), variables)
  if (!from_study || !is.null(design)) recipe <- with_design(recipe, design, if (!from_study) strata_of(formula))
  recipe$complete_through <- complete_through
  recipe$confirm <- confirm
  structure(c(draw(recipe, inclusion), list(call = match.call())), class = "cm_sets")
}

# A column may be named bare, as in coxph(), or as text.
column_name <- function(expression, data, env) {
  if (is.name(expression) && as.character(expression) %in% names(data)) return(as.character(expression))
  name <- eval(expression, env)
  if (!is.null(name) && !isTRUE(name %in% names(data))) refuse(deparse1(expression), " is not the name of a column of `data`.")
  name
}

with_ids <- function(recipe, id) {
  id <- id %||% utils::head(names(recipe$data)[tolower(names(recipe$data)) == "id"], 1)
  recipe$study$columns$id <- if (length(id) == 1) id else "id"
  if (length(id) == 0) {
    # A data frame's row names outlast a subset, which its row numbers do not.
    recipe$computed$id <- function(data) attr(data, "row.names")
    recipe$unnamed <- TRUE
  }
  recipe
}

# Only the command knows which of the rows with one id holds at a set's time, so it is given their numbers as a variable.
row_variable <- "row_of_data"

draw <- function(recipe, inclusion) {
  if (recipe$study$design$type == "fullCohort") return(list(recipe = recipe))
  numbered <- recipe
  if (anyDuplicated(cells(column_of(recipe, id_column(recipe))))) {
    numbered$computed[[row_variable]] <- function(data) seq_len(nrow(data))
    numbered$study$variables[[row_variable]] <- list(type = "number", missing = list())
  }
  inclusion <- inclusion || recipe$study$design$type == "caseCohort"
  answer <- run_recipe(numbered, "sample", "--json", "--output=out/sets", "--worklist=out/worklist", if (inclusion) "--inclusion")
  said <- read_document(answer$printed)
  # Cuts that were taken from the data stay, also once the study is live.
  recipe$study$design <- said$study$design
  recipe$heard <- answer$warnings
  list(recipe = recipe, counts = said$sample, sets = answer$files$sets, worklist = answer$files$worklist)
}

drawn <- function(x) {
  if (!inherits(x, "cm_sets")) refuse("This needs the result of cm_sample().")
  if (is.null(x$sets)) refuse("full_cohort() draws no sample.")
  x
}

own_ids <- function(text, recipe) {
  ids <- column_of(recipe, id_column(recipe))
  found <- positions(text, ids)
  if (anyNA(found)) text else ids[found]
}

# The sets table with R's types, as far as the study alone tells them.
typed_sets <- function(text, study) {
  table <- read_table(text)
  categories <- Filter(function(each) identical(each$type, "category") || !is.null(each$levels), study$variables)
  table <- with_numbers(table, but = c("set", "id", "stratum", names(categories)))
  for (name in intersect(names(categories), names(table))) {
    levels <- c(categories[[name]]$reference, categories[[name]]$levels, sort(table[[name]]))
    table[[name]] <- factor(table[[name]], unique(unlist(levels)))
  }
  if (is.character(table$time)) table$time <- as.Date(table$time)
  # A subcohort has no times or weights, and what is not measured yet has no values.
  table[nrow(table) == 0 | colSums(!is.na(table)) > 0]
}

as.data.frame.cm_sets <- function(x, ...) {
  recipe <- drawn(x)$recipe
  table <- typed_sets(x$sets, recipe$study)
  rows <- table[[row_variable]] %||% positions(table$id, column_of(recipe, id_column(recipe)))
  columns <- lapply(recipe$data[names(recipe$data) != "id" | id_column(recipe) != "id"], rows_of, rows)
  lab <- lab_values(recipe)
  lab <- lab[!names(lab) %in% setdiff(names(recipe$data), measured_columns(recipe))]
  if (!is.null(lab) && !"variable" %in% names(lab)) {
    columns[names(lab)] <- lapply(lab, rows_of, positions(table$id, with_id(recipe$tables$measurements, id_column(recipe))$id))
  }
  table <- table[!names(table) %in% c(row_variable, study_names(recipe)[names(columns)])]
  names(columns) <- ifelse(names(columns) %in% names(table), paste0(names(columns), ".cohort"), names(columns))
  table$id <- own_ids(table$id, recipe)
  if (!is.null(table$set) && is.null(recipe$study$design$base)) table$set <- own_ids(table$set, recipe)
  if (!is.null(recipe$strata)) table$stratum <- recipe$strata[as.integer(table$stratum) + 1]
  table[names(columns)] <- columns
  table
}

print.cm_sets <- function(x, ...) {
  design <- x$recipe$study$design
  cat("Design: ", snake_case(design$type), if (!is.null(design$by)) paste(" by", replace_words(design$by, x$recipe$words)), ", seed ",
    cells(x$recipe$study$seed), "\n",
    sep = ""
  )
  counts <- c(
    people = "People", cases = "Cases", sets = "Sets", sampledPeople = "People sampled", waitingCases = "Cases that wait", shortSets = "Short sets",
    openSets = "Sets that wait for the worklist", toMeasure = "People still to measure"
  )
  values <- Filter(function(count) count > 0, unlist(x$counts[names(counts)]))
  cat(sprintf("%s %s\n", format(counts[names(values)]), format(values, big.mark = ",")), sep = "")
  invisible(x)
}
