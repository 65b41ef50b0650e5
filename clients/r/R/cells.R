# Data frames as the command reads them, and its tables as data frames.

`%||%` <- function(value, otherwise) if (is.null(value)) otherwise else value

# Digits that read back as the same number. A whole number is never written as 1e+05.
number_text <- function(x) {
  x <- as.double(x)
  text <- sprintf("%.15g", x)
  text[is.na(x)] <- NA
  loose <- which(as.double(text) != x)
  text[loose] <- sprintf("%.17g", x[loose])
  long <- which(abs(x) >= 1e15 & abs(x) < 1e20)
  text[long] <- sprintf("%.0f", x[long])
  text
}

is_date <- function(x) inherits(x, c("Date", "POSIXt"))

cells <- function(x) {
  if (is.factor(x)) return(level_names(x)[as.integer(x)])
  if (is_date(x)) return(format(x, "%Y-%m-%d"))
  plain <- is.numeric(unclass(x)) && !inherits(x, "integer64")
  text <- if (plain) number_text(unclass(x)) else enc2utf8(as.character(x))
  # A class can count a code as missing, as haven's for SPSS does.
  replace(text, is.na(x), NA)
}

# The level that addNA() makes is one like any other.
level_names <- function(x) {
  enc2utf8(replace(levels(x), is.na(levels(x)), "NA"))
}

# Lists and matrices are not columns of a table.
plain_columns <- function(table) {
  Filter(function(x) (is.atomic(x) || is_date(x)) && NCOL(x) == 1, as.list(table))
}

# As JSON, whose rows the command counts from 1 as R does.
table_text <- function(table) {
  jsonlite::toJSON(list2DF(lapply(plain_columns(table), cells)), na = "null")
}

csv_text <- function(table) {
  quoted <- function(text) ifelse(is.na(text), "", paste0("\"", gsub("\"", "\"\"", text, fixed = TRUE), "\""))
  columns <- lapply(plain_columns(table), function(x) if (is.numeric(x)) cells(x) else quoted(cells(x)))
  c(paste(quoted(names(columns)), collapse = ","), do.call(paste, c(unname(columns), sep = ",")))
}

# Every column is text. The command puts an apostrophe before text that a spreadsheet would run.
read_table <- function(text) {
  table <- utils::read.csv(text = sub("^\ufeff", "", text), colClasses = "character", na.strings = "", check.names = FALSE, encoding = "UTF-8")
  table[] <- lapply(table, function(x) sub("^'(?='*[-+=@])", "", x, perl = TRUE))
  table
}

with_numbers <- function(table, but = character()) {
  chosen <- setdiff(names(table), but)
  table[chosen] <- lapply(table[chosen], utils::type.convert, as.is = TRUE, na.strings = character())
  table
}

# Where each of the command's ids stands among the user's.
positions <- function(text, ids) {
  match(text, trimws(cells(ids)))
}

# x[rows], with the label that R would drop.
rows_of <- function(x, rows) {
  taken <- if (length(dim(x)) == 2) x[rows, , drop = FALSE] else x[rows]
  for (name in c("label", "units")) attr(taken, name) <- attr(x, name, exact = TRUE)
  taken
}
