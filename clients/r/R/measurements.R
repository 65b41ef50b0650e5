# The lab's results, which may come with the cohort, with the draw and with the fit.

lab_values <- function(recipe) {
  table <- recipe$tables$measurements
  if (is.data.frame(table)) table[setdiff(names(table), c("id", id_column(recipe)))]
}

measured_columns <- function(recipe) {
  measured <- Filter(function(each) isTRUE(as.logical(each$measured)), recipe$study$variables)
  as.character(Map(function(each, name) each$column %||% name, measured, names(measured)))
}

# The services take measured values only from a table of their own, so those that stand in the cohort are moved there.
measurements_table <- function(recipe) {
  given <- with_id(recipe$tables$measurements, id_column(recipe))
  if (is.null(recipe$foreign) && is.data.frame(given)) check_covered(recipe, given)
  moved <- if (is.null(recipe$foreign)) setdiff(intersect(measured_columns(recipe), names(recipe$data)), if (is.data.frame(given)) names(given))
  if (length(moved) == 0) return(given)
  own <- unique(list2DF(c(list(id = cells(column_of(recipe, id_column(recipe)))), lapply(recipe$data[moved], cells))))
  own <- own[rowSums(!is.na(own[moved])) > 0, ]
  if (is.null(given)) return(own)
  if (!is.data.frame(given) || "variable" %in% names(given)) refuse("Give ", toString(moved), " in `measurements` too, and not in `data`.")
  given$id <- cells(given$id)
  merge(given, own, by = "id", all = TRUE, sort = FALSE)
}

filled <- function(values) grep("\\S", cells(values))

# A column of `measurements` takes the place of the same one in the data, so it has to have all of that one's people.
check_covered <- function(recipe, given) {
  for (name in Reduce(intersect, list(measured_columns(recipe), names(recipe$data), names(given)))) {
    ids <- column_of(recipe, id_column(recipe))[filled(recipe$data[[name]])]
    lost <- setdiff(trimws(cells(ids)), trimws(cells(given$id[filled(given[[name]])])))
    if (length(lost) > 0) {
      refuse(name, " is in `data` for ", length(lost), " people who lack it in `measurements`. Put all that should count into one of the two.")
    }
  }
}

give_all_at_once <- "Put all that should count into one table, and give that to update(sets, measurements = ...)."

# Those that the draw had, and the `later` ones of a fit. The later ones keep their rows, so that a message names the row that the user sees.
joined_measurements <- function(recipe, later) {
  earlier <- recipe$tables$measurements
  if (is.null(earlier) || is.null(later) || identical(earlier, later)) return(later %||% earlier)
  tables <- lapply(list(later = later, earlier = earlier), with_id, id_column(recipe))
  ids <- lapply(tables, joinable_ids)
  everyone <- union(ids$later, ids$earlier)
  columns <- lapply(stats::setNames(nm = setdiff(unlist(lapply(tables, names)), "id")), function(name) {
    values <- Map(function(table, own) if (name %in% names(table)) rows_of(table[[name]], match(everyone, own)), tables, ids)
    joined_column(values$earlier, values$later, name)
  })
  list2DF(c(list(id = everyone), columns))
}

joinable_ids <- function(table) {
  ids <- if (is.data.frame(table) && !"variable" %in% names(table)) trimws(cells(table[["id"]]))
  if (length(ids) != NROW(table) || anyDuplicated(ids) > 0) {
    refuse("The sets have `measurements` already, and only data frames with one row for each id can be joined. ", give_all_at_once)
  }
  ids
}

# Both have a place for everyone. A later column that has only some of the earlier one's people could be corrections, or a choice among them.
joined_column <- function(earlier, later, name) {
  had <- filled(earlier)
  again <- had %in% filled(later)
  if (!is.null(later) && all(again)) return(later)
  if (length(filled(later)) == 0) return(earlier)
  if (any(again)) {
    refuse(
      "`measurements` has ", name, " for ", sum(again), " of the ", length(had), " people who have it already, so the others may or may not count. ",
      give_all_at_once
    )
  }
  if (is.factor(earlier) || is.factor(later)) {
    later <- factor(cells(later), unique(c(levels(earlier), levels(later), sort(cells(earlier)), sort(cells(later)))))
    earlier <- cells(earlier)
  } else if (is.character(earlier) || is.character(later)) {
    later <- cells(later)
    earlier <- cells(earlier)
  }
  replace(later, had, earlier[had])
}
