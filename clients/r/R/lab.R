# The worklist, and blind batches.

cm_worklist <- function(x) UseMethod("cm_worklist")

cm_worklist.cm_sets <- function(x) {
  worklist <- read_table(drawn(x)$worklist)
  worklist$id <- own_ids(worklist$id, x$recipe)
  worklist$variable <- replace_words(worklist$variable, x$recipe$words)
  worklist
}

cm_worklist.cm_connection <- function(x) {
  read_table(run_live(x, "worklist", x$id)$printed)
}

run_batches <- function(recipe, sets, files, ...) {
  run_command(c("batches", "study", "sets", ...), c(list(study = document_text(recipe$study), sets = sets), files), recipe$words)
}

cm_batches <- function(sets, key = NULL, last = FALSE, ...) {
  recipe <- drawn(sets)$recipe
  keys <- further_keys(...)
  recipe$study$batches[names(keys)] <- keys
  answer <- run_batches(recipe, sets$sets, if (NROW(key) > 0) list("out/key" = table_text(key)), "--key=out/key", if (last) "--last")
  key <- with_numbers(read_table(answer$files$key), but = c("code", "id"))
  key$id <- own_ids(key$id, recipe)
  key
}

cm_decode <- function(sets, key, results, variables = NULL) {
  if (!is.data.frame(results) || !"code" %in% names(results)) refuse("`results` must be a data frame with the column code.")
  recipe <- drawn(sets)$recipe
  recipe$tables$measurements <- results[intersect(names(results), c(names(recipe$stated), recipe$given))]
  recipe <- with_variables(recipe, variables)
  answer <- run_batches(recipe, sets$sets, list(key = table_text(key), results = table_text(results)), "--key=key", "--results=results")
  values <- read_table(answer$printed)
  names(values) <- replace_words(names(values), recipe$words)
  for (name in intersect(setdiff(names(values), "id"), names(results))) {
    given <- results[[name]]
    values[[name]] <- if (is.factor(given)) factor(values[[name]], levels(given)) else as.vector(values[[name]], mode(given))
  }
  values$id <- own_ids(values$id, recipe)
  values
}
