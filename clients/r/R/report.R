# The report, and its tables as data frames.

cm_report <- function(..., file = NULL, title = NULL, smallest_count = NULL, ids = FALSE) {
  if (...length() == 0) refuse("Give the fits to report.")
  recipe <- joined(list(...))
  recipe$study$name <- title %||% recipe$study$name
  if (!is.null(smallest_count)) recipe$study$report$smallestCount <- smallest_count
  files <- run_recipe(recipe, "report", "--output=out/report.html", "--tables=out/parts", if (ids) "--ids")$files
  if (!is.null(file)) write_text(files$report.html, file)
  parts <- function(kind) {
    found <- grep(paste0("^parts/", kind), names(files), value = TRUE)
    unname(files[found[order(as.integer(gsub("\\D", "", found)))]])
  }
  tables <- lapply(parts("table"), report_table)
  names(tables) <- gsub("^Table \\d+\\. |\\.$", "", vapply(tables, attr, "", "caption"))
  structure(list(tables = tables, figures = unlist(parts("figure")), html = files$report.html), class = "cm_report")
}

# Below its rows a table has an empty one, its caption and its notes.
report_table <- function(text) {
  table <- read_table(text)
  end <- max(which(rowSums(!is.na(table)) == 0))
  below <- table[[1]][-seq_len(end)]
  headers <- replace(names(table), !nzchar(names(table)), " ")
  table <- list2DF(lapply(table, function(column) replace(column, is.na(column), "")[seq_len(end - 1)]))
  structure(stats::setNames(table, headers), caption = below[1], notes = below[-1])
}

print.cm_report <- function(x, ...) {
  for (table in x$tables) {
    writeLines(strwrap(attr(table, "caption")))
    print(table, right = FALSE, row.names = FALSE)
    cat("\n")
  }
  invisible(x)
}
