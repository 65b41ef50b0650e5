# Printing and plotting a fit.

heading <- function(estimate, named) {
  paste0(
    if (named) paste0(estimate$model, ": "), gsub("_", " ", snake_case(estimate$estimator)), " fit, ", gsub("_", " ", snake_case(estimate$status)), "; ",
    estimate$setsUsed, " of ", estimate$sets, if (estimate$estimator == "conditional") " sets" else " cases", " used"
  )
}

effects_matrix <- function(fit, model) {
  rows <- effects_of(fit, model)
  scan <- "analyte" %in% rows$kind
  columns <- c(coef = "estimate", "se(coef)" = "se", ratio = "ratio", "lower .95" = "ratioLower", "upper .95" = "ratioUpper")
  columns <- c(columns, if (scan) c(p = "p", q = "q") else c(z = "z", p = "waldP"))
  values <- matrix(as.double(unlist(rows[columns])), nrow(rows), length(columns), dimnames = list(rows$name, names(columns)))
  if (scan) values[order(values[, "p"]), , drop = FALSE] else values
}

print.cm_fit <- function(x, digits = 3, ...) {
  for (model in names(x$estimates)) {
    cat(if (model != names(x$estimates)[1]) "\n", heading(x$estimates[[model]], length(x$estimates) > 1), "\n", sep = "")
    values <- effects_matrix(x, model)
    shown <- if (length(x$estimates[[model]]$analytes) > 0) utils::head(values, 10) else values
    if (nrow(shown) > 0) print(as.data.frame(shown), digits = digits)
    if (nrow(shown) < nrow(values)) cat("These have the smallest p. tidy() has all ", nrow(values), " rows.\n", sep = "")
  }
  invisible(x)
}

summary.cm_fit <- function(object, ...) {
  kinds <- c("test", setdiff(snake_case(object$table$kind), c("model", "coefficient", "analyte")))
  further <- lapply(stats::setNames(nm = kinds), function(kind) tidy(object, exponentiate = TRUE, kind = kind))
  structure(list(fit = object, coefficients = effects_matrix(object, 1), further = Filter(nrow, further)), class = "summary.cm_fit")
}

print.summary.cm_fit <- function(x, digits = 3, ...) {
  print(x$fit, digits = digits)
  first <- x$fit$estimates[[1]]
  spaced <- function(key) gsub("_", " ", snake_case(key))
  cat("\nBounds: ", spaced(first$boundsKind), ". Tests of terms: ", spaced(first$testKind), ".\n", sep = "")
  for (reason in names(first$setsLeftOut)) cat("Sets left out, ", spaced(reason), ": ", first$setsLeftOut[[reason]], "\n", sep = "")
  for (kind in names(x$further)) {
    cat("\n", spaced(kind), "\n", sep = "")
    print(x$further[[kind]], digits = digits, row.names = FALSE)
  }
  invisible(x)
}

plot.cm_fit <- function(x, terms = NULL, ...) {
  rows <- tidy(x, exponentiate = TRUE)
  if (is.null(rows$analyte)) forest_plot(if (is.null(terms)) rows else rows[rows$term %in% terms, ], ...) else volcano_plot(effects_of(x, 1), ...)
  invisible(rows)
}

forest_plot <- function(rows, xlab = "Ratio, with its 95% bounds", xlim = NULL, ...) {
  if (nrow(rows) == 0) refuse("There is no coefficient to plot.")
  rows <- rows[order(match(rows$term, rows$term)), ]
  labels <- if (is.null(rows$model)) rows$term else paste0(rows$term, ", ", rows$model)
  values <- c(1, rows$estimate, rows$conf.low, rows$conf.high)
  xlim <- xlim %||% range(values[is.finite(values) & values > 0])
  margins <- graphics::par("mai")
  before <- graphics::par(mai = replace(margins, 2, min(max(graphics::strwidth(labels, "inches")) + 0.4, graphics::par("fin")[1] * 0.6)))
  on.exit(graphics::par(before))
  y <- rev(seq_along(labels))
  graphics::plot(xlim, range(y) + c(-0.5, 0.5), type = "n", log = "x", xlab = xlab, ylab = "", yaxt = "n", ...)
  graphics::axis(2, y, labels, las = 1, tick = FALSE)
  graphics::abline(v = 1, lty = 3)
  # A bound that does not exist runs off the plot.
  edges <- 10^graphics::par("usr")[1:2]
  known <- !is.na(rows$estimate) & !(is.na(rows$conf.low) & is.na(rows$conf.high))
  graphics::segments(pmax(rows$conf.low, edges[1], na.rm = TRUE)[known], y[known], pmin(rows$conf.high, edges[2], na.rm = TRUE)[known])
  graphics::points(replace(rows$estimate, rows$estimate <= 0, NA), y, pch = 15)
}

volcano_plot <- function(rows, xlab = "Ratio", ylab = "-log10 p", ...) {
  rows <- rows[which(rows$ratio > 0 & is.finite(rows$ratio) & !is.na(rows$p)), ]
  height <- -log10(pmax(rows$p, .Machine$double.xmin))
  graphics::plot(rows$ratio, height, log = "x", pch = ifelse(rows$q <= 0.05, 16, 1), xlab = xlab, ylab = ylab, ...)
  graphics::abline(v = 1, lty = 3)
  found <- utils::head(intersect(order(rows$p), which(rows$q <= 0.05)), 10)
  if (length(found) > 0) graphics::text(rows$ratio[found], height[found], rows$analyte[found], pos = ifelse(rows$ratio[found] > 1, 2, 4), cex = 0.8)
}
