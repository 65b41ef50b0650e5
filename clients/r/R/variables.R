# The columns of data frames as a study's variables.

sets_columns <- c("set", "id", "case", "time", "stratum", "atRisk", "sampled", "weight", "logWeight", "inclusion")

values_of <- function(recipe, name) lab_values(recipe)[[name]] %||% recipe$data[[name]]

known_names <- function(recipe) unique(c(recipe$given, names(recipe$stated), names(recipe$data), names(lab_values(recipe))))

# The study's name for each of R's. They differ where R's has odd characters, or is taken by the sets table.
study_names <- function(recipe) {
  known <- known_names(recipe)
  names <- substring(sub("^(?=[\\d.]|$)", "x", gsub("[^\\p{L}\\p{N}_.]", "_", known, perl = TRUE), perl = TRUE), 1, 64)
  taken <- tolower(names) %in% tolower(sets_columns)
  names[taken] <- paste0(names[taken], ".cohort")
  unchanged_first <- order(names != known)
  stats::setNames(make.unique(names[unchanged_first]), known[unchanged_first])
}

# A lab's column is text if some value is written as <0.05.
has_limits <- function(values) {
  text <- trimws(values[!is.na(values) & nzchar(values)])
  any(startsWith(text, "<")) && any(!startsWith(text, "<")) && !anyNA(suppressWarnings(as.double(sub("^<", "", text))))
}

# As in lm(), a level that nobody has cannot be the reference.
first_in_use <- function(values) {
  used <- which(tabulate(values, nlevels(values)) > 0 & nzchar(trimws(level_names(values))))
  if (isTRUE(used[1] > 1)) trimws(level_names(values))[used[1]]
}

reference_of <- function(values, name) {
  coding <- attr(values, "contrasts")
  if (is.null(coding) || identical(coding, "contr.treatment")) return(first_in_use(values))
  if (!is.matrix(coding) || !all(coding %in% 0:1) || any(colSums(coding) != 1) || sum(rowSums(coding) == 0) != 1) {
    refuse(name, " has contrasts of its own, but each level is compared with a reference here. Choose that with relevel().")
  }
  level_names(values)[rowSums(coding) == 0]
}

type_of <- function(values, name) {
  if (NCOL(values) != 1 || (is.list(values) && !is_date(values))) refuse(name, " must be a column of numbers, levels, text or dates.")
  if (is.logical(values)) values <- factor(values, c(FALSE, TRUE))
  if (is.character(values) && !has_limits(values)) values <- factor(values)
  if (!is.factor(values)) return(list(type = "number"))
  levels <- Filter(nzchar, trimws(level_names(values)))
  # Centres or families can be too many for a study file to list.
  c(list(type = "category"), if (length(levels) <= 200) list(levels = as.list(levels)), reference = reference_of(values, name))
}

text_attribute <- function(values, name) {
  value <- attr(values, name, exact = TRUE)
  if (is.character(value) && length(value) == 1) value
}

declaration <- function(recipe, name) {
  stated <- recipe$stated[[name]] %||% list()
  values <- if (isTRUE(stated$type %in% c("number", "category")) || is.null(stated$type)) values_of(recipe, name)
  if (name %in% recipe$given) return(utils::modifyList(recipe$study$variables[[name]], stated))
  found <- if (is.null(values)) list(type = "number") else type_of(values, name)
  if (!identical(stated$type %||% found$type, found$type)) found <- list()
  found$label <- text_attribute(values, "label")
  found$unit <- text_attribute(values, "units")
  if (name %in% names(lab_values(recipe))) found$measured <- TRUE
  if (isTRUE(found$measured) && name %in% names(recipe$data) && !isTRUE(stated$measured)) {
    refuse(name, " is in both the data and the measurements. Drop it from one; or if it is the costly variable, name it in cm_sample()'s `measured`.")
  }
  found[names(stated)] <- stated
  found
}

declare <- function(recipe, names) {
  for (name in names) {
    if (!name %in% known_names(recipe)) refuse("There is no column ", name, " in the data, nor in the measurements.")
    own <- study_names(recipe)[[name]]
    variable <- declaration(recipe, name)
    if (own != name) variable$column <- variable$column %||% name
    if (is_date(recipe$data[[name]])) {
      variable$column <- paste(name, "in days")
      recipe$computed[[variable$column]] <- days_of(name)
    }
    recipe$words[own] <- name
    recipe$study$variables[[own]] <- variable
    if (inherits(variable$formula, "formula")) {
      recipe <- declare(recipe, inputs_of(variable$formula, recipe))
      recipe$study$variables[[own]]$formula <- formula_text(variable$formula, recipe, nested = TRUE)
    }
  }
  recipe
}

# A date that is a variable counts in days since 1970, as in R's own models.
days_of <- function(name) {
  force(name)
  function(data) as.double(as.Date(cells(data[[name]])))
}

with_variables <- function(recipe, variables) {
  for (name in names(variables)) {
    keys <- as_keys(variables[[name]])
    if (inherits(keys$formula, "formula")) environment(keys$formula) <- frozen(keys$formula, environment(keys$formula), known_names(recipe))
    recipe$stated[[name]] <- c(recipe$stated[[name]], keys)
  }
  recipe$stated <- lapply(recipe$stated, function(keys) keys[!duplicated(names(keys), fromLast = TRUE)])
  # A measured variable's type shows only once its values are there.
  declare(recipe, names(recipe$stated))
}
