# Comparing designs before anyone is measured.

cm_plan <- function(x, designs, formula = NULL, ...) {
  if (!is.null(designs$type)) designs <- list(designs)
  plan <- further_keys(...)
  answer <- if (inherits(x, c("cm_sets", "cm_fit"))) {
    plan_on_cohort(joined(list(x)), unname(designs), formula, plan)
  } else {
    plan <- c(list(population = population_keys(x), designs = lapply(unname(designs), two_strata)), plan)
    run_command(c("plan", "plan", "--csv"), list(plan = document_text(plan)))
  }
  table <- with_numbers(read_table(answer$printed))
  names(table) <- snake_case(names(table))
  table$design <- in_r_words(table$design, answer$words)
  table$parameter <- coefficient_names(table$parameter, answer$words)
  Filter(function(column) !all(is.na(column)), table)
}

# The keys end in the capitals X and Z, as rateRatioXZ does.
population_keys <- function(population) {
  stats::setNames(as.list(population), camel_case(sub("_(xz|x|z)$", "\\U\\1", names(population), perl = TRUE)))
}

# A described population has two strata.
two_strata <- function(design) {
  if (length(design$perStratum) == 1) design$perStratum <- rep(design$perStratum, 2)
  unclass(design)
}

plan_on_cohort <- function(recipe, designs, formula, plan) {
  simulated <- plan$simulate$variable
  if (!is.null(simulated)) recipe <- with_variables(recipe, stats::setNames(list(list(measured = TRUE)), simulated))
  recipe <- declare(recipe, plan$simulate$given)
  if (!is.null(formula)) {
    recipe$study$models <- NULL
    recipe <- with_model(recipe, "main", list(formula = formula))
  }
  if (!is.null(plan$simulate$coefficients)) {
    names(plan$simulate$coefficients) <- replace_words(names(plan$simulate$coefficients), study_coefficients(recipe))
  }
  own <- recipe$study$design
  for (design in designs) {
    recipe <- with_design(recipe, design)
    plan$designs <- c(plan$designs, list(recipe$study$design))
  }
  recipe$study$design <- own
  entries <- table_files(recipe)
  kinds <- vapply(entries, `[[`, "", "kind")
  if (anyDuplicated(kinds)) refuse("A plan takes one table of records, so rbind() them.")
  if (!is.null(recipe$complete_through)) refuse("A plan takes the cohort as it is, so draw these sets without `complete_through`.")
  plan[kinds] <- lapply(entries, `[[`, "file")
  plan$seed <- plan$seed %||% recipe$study$seed
  files <- list(plan = document_text(c(list(study = recipe$study, cohort = "data"), plan)), data = table_text(cohort_table(recipe)))
  c(run_command(c("plan", "plan", "--csv"), c(files, texts_of(entries)), recipe$words, recipe$heard), list(words = recipe$words))
}
