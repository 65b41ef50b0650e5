# A study on the running services. The command reads the token from the environment, so R never holds it.

cm_connect <- function(id, gateway = Sys.getenv("COUNTERMATCH_GATEWAY"), stack = Sys.getenv("COUNTERMATCH_DATA", ".countermatch")) {
  place <- if (nzchar(gateway)) paste0("--gateway=", gateway) else paste0("--data=", file.path(normalizePath(dirname(stack)), basename(stack)))
  connection <- structure(list(id = id, place = place), class = "cm_connection")
  run_live(connection, "status", "--json")
  connection
}

run_live <- function(connection, ..., files = list(), words = character()) {
  if (!inherits(connection, "cm_connection")) refuse("This needs the result of cm_connect().")
  run_command(c(..., connection$place), files, words)
}

live_status <- function(connection) read_document(run_live(connection, "status", connection$id, "--json")$printed)

print.cm_connection <- function(x, ...) {
  cat("The study ", x$id, " at ", sub("^--\\w+=", "", x$place), "\n", sep = "")
  invisible(x)
}

cm_push <- function(connection, study = NULL, data = NULL, records = NULL, history = NULL, exposures = NULL, measurements = NULL, unmeasurable = NULL,
                    sets = NULL, panels = NULL, retractions = NULL, complete_through = NULL, confirm = FALSE) {
  recipe <- if (is.null(study) || inherits(study, "cm_study")) {
    list(study = unclass(study) %||% live_status(connection)$study, whole = TRUE, words = character())
  } else {
    joined(if (inherits(study, c("cm_fit", "cm_sets"))) list(study) else study)
  }
  if (isTRUE(recipe$unnamed)) refuse("A live study needs an id for each person, so give cm_sample() its `id`.")
  if (!is.null(recipe$tables$key)) refuse("The services issue codes of their own, so send a panel by id, and not with a `key`.")
  recipe$data <- data %||% recipe$data
  given <- Filter(Negate(is.null), list(
    records = records, history = history, exposures = exposures, measurements = measurements, unmeasurable = unmeasurable, sets = sets, panels = panels
  ))
  recipe$tables[names(given)] <- given
  steps <- deliveries(recipe, connection$id, retractions)
  send <- function(...) message(trimws(run_live(connection, ..., words = recipe$words)$printed))
  if (!is.null(study)) send("create", "study", files = list(study = document_text(utils::modifyList(recipe$study, list(id = connection$id)))))
  time <- complete_through %||% recipe$complete_through
  if (!is.null(time)) {
    moving <- list(list(arguments = c("complete-through", connection$id, cells(time))))
    # It is moved last, so that no control is drawn from half a risk set. A study with no people has to have it first.
    steps <- if (identical(live_status(connection)$counts$people, 0L)) c(moving, steps) else c(steps, moving)
  }
  for (step in steps) send(step$arguments, if (confirm || isTRUE(step$confirmed)) "--confirm", files = step$files)
  invisible(connection)
}

# What is known of people goes before them, and what is measured after.
deliveries <- function(recipe, id, retractions) {
  entries <- table_files(recipe)
  early <- vapply(entries, function(each) each$kind %in% c("records", "history", "exposures"), TRUE)
  people <- list(
    if (!is.null(recipe$data)) list(kind = "subjects", file = "data", text = table_text(cohort_table(recipe))),
    if (length(retractions) > 0) list(kind = "retractions", file = "retractions", text = table_text(list(id = retractions)))
  )
  lapply(c(entries[early], Filter(Negate(is.null), people), entries[!early]), function(each) {
    # What cm_sample() confirmed was the adoption, and no other table.
    list(arguments = c("push", id, each$kind, each$file), files = texts_of(list(each)), confirmed = each$kind == "sets" && isTRUE(recipe$confirm))
  })
}

cm_sets <- function(connection) {
  typed_sets(run_live(connection, "sets", connection$id)$printed, live_status(connection)$study)
}

cm_estimates <- function(connection) {
  new_fit(run_live(connection, "estimates", connection$id, "--json", "--csv"), character())
}
