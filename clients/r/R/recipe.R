# A recipe is all that the command needs to repeat a draw or a fit: the study, and the data frames.
#
# study     the study file, as a list
# data      the cohort, or sets from elsewhere
# computed  for each column that the command gets and `data` does not have as it is, a function of the data
# whole     whether the command gets every column, or only those that the study names
# tables    the other tables, by the names of their arguments
# stated    what the user has said of variables, by their names in R
# words     R's text for a variable or a term, under the study's

new_recipe <- function(study, data, whole) {
  if (!is.data.frame(data)) refuse("`data` must be a data frame.")
  if (nrow(data) == 0) refuse("`data` has no rows.")
  list(study = study, data = data, computed = list(), whole = whole, tables = list(), stated = list(), given = names(study$variables), words = character())
}

with_tables <- function(recipe, tables) {
  tables <- Filter(Negate(is.null), tables)
  if (!is.null(tables$panels) && (is.data.frame(tables$panels) || is.null(names(tables$panels)))) {
    refuse("`panels` must be a named list, such as list(proteins = table).")
  }
  recipe$tables[names(tables)] <- tables
  panels <- setdiff(names(tables$panels), recipe$given)
  with_variables(recipe, sapply(panels, function(name) list(type = "panel", measured = TRUE), simplify = FALSE))
}

id_column <- function(recipe) recipe$study$columns$id %||% "id"

column_of <- function(recipe, header) {
  compute <- recipe$computed[[header]]
  if (is.null(compute)) recipe$data[[header]] else compute(recipe$data)
}

cohort_table <- function(recipe) {
  study <- recipe$study
  named <- c(unlist(study$columns), study$design$base, unlist(Map(function(each, name) each$column %||% name, study$variables, names(study$variables))))
  headers <- union(if (recipe$whole) names(recipe$data) else intersect(named, names(recipe$data)), names(recipe$computed))
  lapply(stats::setNames(nm = setdiff(headers, if (is.null(recipe$foreign)) measured_columns(recipe))), column_of, recipe = recipe)
}

# The other tables may call the id what the cohort does.
with_id <- function(table, id) {
  if (is.matrix(table)) table <- data.frame(id = rownames(table) %||% refuse("A matrix needs the ids as its row names."), table, check.names = FALSE)
  if (is.data.frame(table) && id %in% names(table)) {
    table <- table[id == "id" | names(table) != "id"]
    names(table)[names(table) == id] <- "id"
  }
  table
}

# An entry for each table but the cohort, in the order in which a live study should get them: its `kind`, its `file`, and its `text` if it is no file yet.
table_files <- function(recipe) {
  entry <- function(kind, table, file = kind, write = table_text) {
    if (is.character(table) && !is.matrix(table)) return(list(kind = kind, file = normalizePath(table, mustWork = TRUE)))
    table <- with_id(table, id_column(recipe))
    if (!is.data.frame(table)) refuse("`", file, "` must be a data frame, or the path of a file.")
    if (nrow(table) > 0) list(kind = kind, file = file, text = write(table))
  }
  tables <- recipe$tables
  tables$measurements <- measurements_table(recipe)
  records <- if (is.data.frame(tables$records)) list(tables$records) else as.list(tables$records)
  single <- intersect(c("history", "exposures", "sets", "measurements", "unmeasurable", "key"), names(tables))
  Filter(Negate(is.null), unname(c(
    Map(entry, rep("records", length(records)), records, if (length(records) == 1) "records" else sprintf("records[[%d]]", seq_along(records))),
    Map(entry, single, tables[single]),
    # JSON would repeat every analyte's name for each person.
    Map(entry, sprintf("panels/%s", names(tables$panels)), tables$panels, sprintf("panels$%s", make.unique(as.character(names(tables$panels)))),
      MoreArgs = list(write = csv_text)
    )
  )))
}

texts_of <- function(entries) {
  entries <- Filter(function(each) !is.null(each$text), entries)
  stats::setNames(lapply(entries, `[[`, "text"), vapply(entries, `[[`, "", "file"))
}

run_recipe <- function(recipe, command, ...) {
  entries <- table_files(recipe)
  options <- lapply(entries, function(each) {
    if (startsWith(each$kind, "panels/")) c("--panel", paste0(substring(each$kind, 8), "=", each$file)) else c(paste0("--", each$kind), each$file)
  })
  run_command(
    c(
      command, "study", "data", unlist(options), ...,
      if (!is.null(recipe$complete_through)) paste0("--complete-through=", cells(recipe$complete_through)), if (isTRUE(recipe$confirm)) "--confirm"
    ),
    c(list(study = document_text(recipe$study), data = table_text(cohort_table(recipe))), texts_of(entries)),
    c(recipe$words, inverted(level_coefficients(recipe))), recipe$heard
  )
}
