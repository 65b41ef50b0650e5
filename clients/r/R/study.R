# The study file.

# One recipe with the models of several fits to the same sets. A fit that is given by name has its model named so.
joined <- function(objects) {
  recipes <- lapply(objects, function(each) if (inherits(each, c("cm_fit", "cm_sets"))) each$recipe)
  if (any(vapply(recipes, function(each) is.null(each) || !is.null(each$foreign), TRUE))) refuse("This needs the result of cm_sample(), or fits to that.")
  all <- recipes[[1]]
  all$study$models <- NULL
  for (i in seq_along(recipes)) {
    each <- recipes[[i]]
    if (!same_sample(all, each)) refuse("The fits must be to the same sets, with the same measurements and the same `variables`.")
    models <- each$study$models
    if (length(models) == 1 && nzchar(names(objects)[i] %||% "")) names(models) <- names(objects)[i]
    all$study$models <- c(all$study$models, models)
    all$study$variables[names(each$study$variables)] <- each$study$variables
    for (part in c("tables", "computed", "words")) all[[part]][names(each[[part]])] <- each[[part]]
    all$heard <- union(all$heard, each$heard)
  }
  if (anyDuplicated(names(all$study$models))) refuse("Give each fit a name, as in main = fit, adjusted = other.")
  all$heard <- unique(c(all$heard, outer(paste0(names(all$study$models), ": "), all$heard, paste0)))
  all
}

same_sample <- function(a, b) {
  agree <- function(x, y) identical(x[intersect(names(x), names(y))], y[intersect(names(x), names(y))])
  drawing <- function(recipe) list(recipe$data, recipe$complete_through, recipe$study[!names(recipe$study) %in% c("models", "variables")])
  identical(drawing(a), drawing(b)) && agree(a$tables, b$tables) && agree(a$study$variables, b$study$variables)
}

study_of <- function(objects) {
  first <- objects[[1]]
  if (length(objects) == 1 && inherits(first, "cm_study")) return(unclass(first))
  if (length(objects) > 1 || !is.character(first)) return(joined(objects)$study)
  read_document(run_command(c("study", normalizePath(first, mustWork = TRUE), "--json"))$printed)
}

cm_study <- function(..., id = NULL, file = NULL) {
  if (...length() == 0) refuse("Give the path of a study file, or sets or fits to make one from.")
  study <- study_of(list(...))
  study$id <- id %||% study$id
  if (is.null(file)) return(structure(study, class = "cm_study"))
  json <- grepl("\\.json$", file, ignore.case = TRUE)
  write_text(trimws(run_command(c("study", "study", if (json) "--json"), list(study = document_text(study)))$printed, "right"), file)
  invisible(structure(study, class = "cm_study"))
}

print.cm_study <- function(x, ...) {
  cat(run_command(c("study", "study"), list(study = document_text(x)))$printed)
  invisible(x)
}
