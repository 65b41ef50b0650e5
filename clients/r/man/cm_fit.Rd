\name{cm_fit}
\alias{cm_fit}
\title{Fit a model to sampled sets}
\description{
Fits rate ratios with the weights that the design calls for, and gives profile-likelihood bounds.
}
\usage{
cm_fit(sets, formula = NULL, ..., subset = NULL, measurements = NULL,
  panels = NULL, key = NULL, variables = NULL, design = NULL)
}
\arguments{
\item{sets}{The result of \code{\link{cm_sample}}. Or a data frame of sets from elsewhere, whose columns the formula names as for \code{clogit()}:
  \code{case ~ dose + offset(log(w)) + strata(pair)}.}
\item{formula}{The terms, as in \code{~ log(dose) + stage * age}. Beside R's usual functions there are \code{quantiles(dose, 4)}, \code{per(age, 10)} and \code{per_sd(dose)}; \code{time} and
  \code{since_entry} are those of the set. Without one, the models of the \code{\link{cm_study}} are fitted.}
\item{\dots}{Further keys of the model, such as \code{estimator = "weighted"}, \code{predict = dose ~ job}, \code{excess = ~ dose}, \code{by = "sex"}, \code{missing = "impute"},
  \code{penalty = "firth"}, \code{outcome}, \code{vary}, \code{contrasts} and \code{absolute_risks}.}
\item{subset}{A condition on the members.}
\item{measurements}{The lab's results: the ids, and a column for each variable. A value may be written as <0.05. They add to any that
  \code{cm_sample()} was given. A column that has a value for all of the earlier people replaces theirs; one that has it for only some is refused.}
\item{panels}{A named list of tables with many analytes: data frames with the ids, matrices with those as row names, or the paths of a lab's exports. A formula that names
  a panel is fitted for each analyte.}
\item{key}{The key from \code{\link{cm_batches}}, for a panel that came by code, and for the report.}
\item{variables}{As in \code{\link{cm_sample}}.}
\item{design}{For a data frame of sets, the design that drew them. Sets within calipers need it.}
}
\value{
A fit, with \link[=tidy.cm_fit]{the usual methods}. A model that gives no estimate is an error.
}
\section{Where this differs from coxph()}{
The curve of \code{ns()} is the same, but each coefficient is the log ratio of a knot to the first. Where columns are one too many, the reference level's is left out, and not the last. A
value that a function cannot take, such as one outside the breaks of \code{cut()}, is an error, and drops nobody. A coefficient that rises for ever is \code{Inf}.
}
\examples{
fit <- cm_fit(infert, case ~ spontaneous + induced + strata(stratum))
tidy(fit, exponentiate = TRUE)
}
