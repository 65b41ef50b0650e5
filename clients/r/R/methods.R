# What stats and broom ask of a fit.

estimate_of <- function(fit, model) {
  if (!isTRUE(model %in% c(names(fit$estimates), seq_along(fit$estimates)))) refuse("`model` must be one of ", toString(names(fit$estimates)), ".")
  fit$estimates[[model]]
}

# A model's coefficients, or a panel's analytes, by name.
effects_of <- function(fit, model) {
  rows <- fit$table[fit$table$model == estimate_of(fit, model)$model, ]
  rows <- rows[rows$kind == if ("analyte" %in% rows$kind) "analyte" else "coefficient", ]
  rows$name <- if (all(is.na(rows$analyte))) rows$term else if (anyDuplicated(rows$analyte)) paste(rows$analyte, rows$term) else rows$analyte
  rows
}

coef.cm_fit <- function(object, model = 1, ...) {
  rows <- effects_of(object, model)
  stats::setNames(rows$estimate, rows$name)
}

vcov.cm_fit <- function(object, model = 1, ...) {
  estimate <- estimate_of(object, model)
  if (length(estimate$analytes) > 0) refuse("Each analyte of a panel has a fit of its own, so they have no covariance.")
  names <- names(coef(object, model))
  values <- unlist(lapply(estimate$covariance, lapply, `%||%`, NA))
  matrix(as.double(values %||% NA), length(names), length(names), dimnames = list(names, names))
}

check_level <- function(level) {
  if (!identical(level, 0.95)) refuse("The bounds are at 95%. confint.default() gives Wald's at any level.")
}

confint.cm_fit <- function(object, parm, level = 0.95, model = 1, ...) {
  check_level(level)
  rows <- effects_of(object, model)
  bounds <- matrix(c(rows$lower, rows$upper), ncol = 2, dimnames = list(rows$name, c("2.5 %", "97.5 %")))
  if (missing(parm)) bounds else bounds[parm, , drop = FALSE]
}

# A fit with no AIC has only a weighted or penalised likelihood, by which models cannot be compared.
logLik.cm_fit <- function(object, model = 1, ...) {
  estimate <- estimate_of(object, model)
  value <- if (is.null(estimate$aic)) NA_real_ else estimate$logLikelihood
  structure(value, df = round((estimate$aic %||% NA) / 2 + value), nobs = estimate$setsUsed, class = "logLik")
}

nobs.cm_fit <- function(object, model = 1, ...) {
  estimate_of(object, model)$setsUsed
}

tests_of <- function(fit) {
  rows <- lapply(fit$estimates, function(estimate) {
    lapply(estimate$tests, function(test) {
      term <- if (test$hypothesis == "noEffect") replace_words(test$term %||% "(whole model)", fit$words) else test$hypothesis
      data.frame(model = estimate$model, term = term, statistic = test$chiSquare, df = test$df, p.value = test$p)
    })
  })
  do.call(rbind, unlist(unname(rows), recursive = FALSE)) %||% data.frame()
}

tidy_rows <- function(fit, kind, exponentiate) {
  rows <- fit$table[snake_case(fit$table$kind) == kind, ]
  values <- if (exponentiate && !all(is.na(rows$ratio))) c("ratio", "ratioLower", "ratioUpper") else c("estimate", "lower", "upper")
  test <- if (kind == "coefficient") c(statistic = "z", p.value = "waldP") else c(statistic = "chiSquare", df = "df", p.value = "p")
  of_analyte <- c("q", "heterogeneityP", "setsUsed", "missing", "belowDetection", "variation", "betweenPlates", "note")
  columns <- c(
    model = "model", if (kind == "analyte") c(analyte = "analyte"), term = "term", estimate = values[1], std.error = "se", test,
    conf.low = values[2], conf.high = values[3], if (kind == "analyte") stats::setNames(of_analyte, c("q.value", snake_case(of_analyte[-1])))
  )
  table <- list2DF(lapply(columns, function(column) rows[[column]] %||% rep(NA, nrow(rows))))
  if (kind %in% c("coefficient", "analyte") || nrow(table) == 0) table else Filter(function(column) !all(is.na(column)), table)
}

tidy.cm_fit <- function(x, exponentiate = FALSE, conf.int = TRUE, conf.level = 0.95, kind = NULL, ...) { # nolint: object_name_linter. They are broom's.
  check_level(conf.level)
  kinds <- c(setdiff(snake_case(x$table$kind), "model"), "test")
  kind <- kind %||% if ("analyte" %in% kinds) "analyte" else "coefficient"
  if (!kind %in% c(kinds, "coefficient")) refuse("This fit has rows of the kinds ", toString(kinds), ".")
  table <- if (kind == "test") tests_of(x) else tidy_rows(x, kind, exponentiate)
  table[!names(table) %in% c(if (length(x$estimates) == 1) "model", if (!conf.int) c("conf.low", "conf.high"))]
}

glance.cm_fit <- function(x, ...) {
  rows <- lapply(x$estimates, function(estimate) {
    whole <- Find(function(test) test$hypothesis == "noEffect" && is.null(test$term), estimate$tests)
    data.frame(
      model = estimate$model, status = snake_case(estimate$status), estimator = snake_case(estimate$estimator), sets = estimate$sets,
      nobs = estimate$setsUsed, statistic = whole$chiSquare %||% NA_real_, df = whole$df %||% NA_integer_, p.value = whole$p %||% NA_real_,
      logLik = as.double(logLik(x, estimate$model)), AIC = estimate$aic %||% NA_real_
    )
  })
  do.call(rbind, unname(rows))
}
