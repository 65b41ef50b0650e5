\name{designs}
\alias{designs}
\alias{counter_matching}
\alias{simple_sampling}
\alias{case_cohort}
\alias{full_cohort}
\alias{case_base}
\alias{randomized_recruitment}
\alias{quota_sampling}
\alias{balanced_sampling}
\alias{caliper}
\alias{case_quantiles}
\alias{risk_set_quantiles}
\title{Designs}
\description{
How \code{\link{cm_sample}} chooses controls. Counter-matching takes a fixed number from each stratum of something that is known for everyone, and suits a costly variable that goes
with it. Simple sampling takes controls at random, and a case-cohort design takes one subcohort for all cases. \code{full_cohort()} is Cox regression. The four that need a
\code{base} are for groups with several cases and no failure time.
}
\usage{
counter_matching(by = NULL, per_stratum = 1, cuts = NULL, ...)
simple_sampling(controls = 1, ...)
case_cohort(fraction = NULL, subcohort = NULL, by = NULL, ...)
full_cohort(...)
case_base(base = NULL, controls = 1, ...)
randomized_recruitment(base, probabilities, by = NULL, ...)
quota_sampling(base, by, per_stratum, ...)
balanced_sampling(base, by, controls = 1, ...)

caliper(variable, within)
case_quantiles(groups)
risk_set_quantiles(groups)
}
\arguments{
\item{by}{The name of the variable that gives the strata. A number with up to 12 values has a stratum for each, and any other needs \code{cuts}.}
\item{per_stratum}{The members from each stratum, the case included: one number, or one for each stratum in order.}
\item{cuts}{Numbers, or \code{case_quantiles()}, or \code{risk_set_quantiles()}.}
\item{controls}{Controls for each case.}
\item{fraction, subcohort}{The share to draw into the subcohort, or the name of a column that says who is in it.}
\item{base}{The name of the column of study bases.}
\item{probabilities}{Each stratum's chance of being recruited.}
\item{\dots}{Further keys of the design: \code{match}, with names and calipers; \code{ties}, which is \code{"random"} by default, and can be \code{"breslow"} or for the full cohort \code{"efron"};
  \code{base}, \code{period_years}, \code{first_stage} and \code{cohort_size}.}
\item{variable, within}{Controls lie within so much of the case's value, ends included. For a date that is in days.}
\item{groups}{The number of strata.}
}
\value{
A list.
}
\examples{
counter_matching("age", cuts = case_quantiles(4))
simple_sampling(2, match = list("sex", caliper("age", 3)))
}
