\name{methods}
\alias{tidy.cm_fit}
\alias{glance.cm_fit}
\alias{coef.cm_fit}
\alias{vcov.cm_fit}
\alias{confint.cm_fit}
\alias{logLik.cm_fit}
\alias{nobs.cm_fit}
\alias{plot.cm_fit}
\alias{print.cm_fit}
\alias{summary.cm_fit}
\alias{tidy}
\alias{glance}
\title{Read a fit}
\description{
\code{tidy()} has a row for each coefficient or analyte, and \code{glance()} one for each model. \code{plot()} draws a forest plot, or for a panel a volcano plot.
}
\usage{
\method{tidy}{cm_fit}(x, exponentiate = FALSE, conf.int = TRUE, conf.level = 0.95,
  kind = NULL, ...)
\method{glance}{cm_fit}(x, ...)
\method{coef}{cm_fit}(object, model = 1, ...)
\method{vcov}{cm_fit}(object, model = 1, ...)
\method{confint}{cm_fit}(object, parm, level = 0.95, model = 1, ...)
\method{logLik}{cm_fit}(object, model = 1, ...)
\method{nobs}{cm_fit}(object, model = 1, ...)
\method{summary}{cm_fit}(object, ...)
\method{plot}{cm_fit}(x, terms = NULL, ...)
}
\arguments{
\item{x, object}{From \code{\link{cm_fit}} or \code{\link{cm_estimates}}.}
\item{exponentiate}{Give ratios. That of an excess term is 1 plus its coefficient.}
\item{conf.int}{Give the bounds.}
\item{conf.level, level}{Only 0.95. \code{confint.default()} has Wald bounds at any level.}
\item{kind}{Other rows: \code{"test"} for the tests of whole terms; and where the fit has them \code{"contrast"}, \code{"heterogeneity"}, \code{"absolute_risk"}, \code{"attributable"}, \code{"trend"},
  \code{"within"}, \code{"reri"} and so on.}
\item{model}{The name or number of a fit, where \code{by} or \code{vary} has made several.}
\item{parm, terms}{The names of the coefficients to show.}
\item{\dots}{For \code{plot()}, arguments of R's own.}
}
\value{
The bounds are profile-likelihood ones where the estimator has those. A coefficient's \code{statistic} and \code{p.value} are Wald's; an analyte's are those of its whole term. \code{nobs()} counts the
cases that were used. \code{logLik()} is \code{NA} for a weighted, penalised or imputed fit, since models cannot be compared by it.
}
