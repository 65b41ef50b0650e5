# The command's refusals and warnings as R's conditions, with R's names for things.

refuse <- function(...) {
  stop(errorCondition(paste0(...), class = "countermatch_error"))
}

caution <- function(...) {
  warning(warningCondition(paste0(...), class = "countermatch_warning"))
}

# Raises what the command wrote to its standard error, but for the warnings that were `heard` before. Returns all of its warnings.
pass_on <- function(stderr, status, answered, words, heard) {
  lines <- grep("^(NOTE: )?Picked up ", strsplit(stderr, "\r?\n")[[1]], value = TRUE, invert = TRUE)
  of_kind <- function(start) in_r_words(sub(start, "", grep(start, lines, value = TRUE)), words)
  warnings <- unique(of_kind("^warning: "))
  for (text in setdiff(warnings, heard)) caution(text)
  errors <- of_kind("^error: ")
  more <- max(length(errors) - 5, 0) + sum(as.double(sub("^and (\\d+).*", "\\1", grep("^and \\d+ more; ", lines, value = TRUE))))
  if (length(errors) > 0) refuse(paste(c(utils::head(errors, 5), if (more > 0) sprintf("and %.0f more", more)), collapse = "\n"))
  if (any(grepl("UnsupportedClassVersionError|Unable to locate a Java", lines))) refuse(needs_java)
  # The status is also 1 where a model has failed, which the answer then tells of.
  if (status != 0 && !(status == 1 && answered)) refuse("The countermatch command ended with status ", status, ".\n", paste(lines, collapse = "\n"))
  warnings
}

phrases <- c(
  "^study: " = "",
  "^main: " = "",
  "\\bmodels\\.main\\.?" = "",
  "\\bvariables\\.([\\w.]+)\\.(missing|levels|belowDetection|column)\\b" = "variables$\\1$\\2",
  "\\b(design|format|followUp|batches)\\.(?=[a-z])" = "\\1$",
  "--(confirm|last)\\b" = "\\1 = TRUE",
  "(--)?complete-through" = "complete_through",
  "--panel\\b" = "`panels`",
  "--(records|history|exposures|measurements|sets|key)\\b" = "`\\1`",
  "`countermatch analyse`" = "cm_sample() and cm_fit()",
  "JAVA_OPTS=(\\S+)" = "Sys.setenv(JAVA_OPTS = \"\\1\")",
  "\\b(missing|missingDates|ignoredColumns|levels): \\[\\]" = "\\1 = list()",
  "\\b(missing|missingDates|ignoredColumns|levels): \\[([^]]*)\\]" = "\\1 = c(\\2)",
  "as columns\\.set in the study" = "with strata() in the formula",
  "as columns\\.case in the study" = "on the left of the formula",
  "\\bcolumns\\.weight\\b" = "offset(log()) in the formula",
  "\"(events: first)\" in the study" = "\\1",
  "\\b(nearTies|unknownEvents|missing|penalty|competing|flagged|events): (leaveOut|censor|impute|firth|none|keep|first|distinct)\\b" = "\\1 = \"\\2\"",
  "\\b(estimator|belowDetection|timescale|ties): ([a-z]\\w+)" = "\\1 = \"\\2\""
)

# `words` has R's text under the study's, for the user's own variables and terms. Those, and whatever is quoted, keep their letter case.
in_r_words <- function(text, words) {
  for (pattern in names(phrases)) text <- gsub(pattern, phrases[[pattern]], text, perl = TRUE)
  found <- gregexpr("(?<![\\w.\"])[a-z]+([A-Z][a-z]+)+\\b(?![\"(])", text, perl = TRUE)
  regmatches(text, found) <- lapply(regmatches(text, found), function(keys) ifelse(keys %in% c(names(words), sets_columns), keys, snake_case(keys)))
  # A panel goes as CSV, whose header is its first row.
  found <- regexpr("^panels\\$\\S+ row \\K\\d+", text, perl = TRUE)
  regmatches(text, found) <- as.character(as.integer(regmatches(text, found)) - 1L)
  replace_words(text, words)
}

# Replaces each of names(words) where it stands whole, in one pass and the longest first.
replace_words <- function(text, words) {
  words <- words[names(words) != words]
  if (length(words) == 0) return(text)
  whole <- paste0("\\Q", names(words)[order(-nchar(names(words)))], "\\E", collapse = "|")
  found <- gregexpr(paste0("(?<![\\w.])(", whole, ")(?![\\w]|\\.\\w)"), text, perl = TRUE)
  regmatches(text, found) <- lapply(regmatches(text, found), function(each) unname(words[each]))
  text
}

# R writes a level straight after its variable, where the command has it in brackets.
coefficient_names <- function(names, words) {
  gsub("\\[(?!\")(.*?)\\](?=$|:|\\)$| \\| )", "\\1", replace_words(names, words), perl = TRUE)
}
