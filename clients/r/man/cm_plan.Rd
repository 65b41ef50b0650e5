\name{cm_plan}
\alias{cm_plan}
\title{Compare designs}
\description{
Says how much of the full cohort's information each design keeps, before anyone is measured.
}
\usage{
cm_plan(x, designs, formula = NULL, ...)
}
\arguments{
\item{x}{A list that describes a population, as below. Or sets or a fit, on whose cohort the designs are then tried; \code{full_cohort()} gives such sets with no draw.}
\item{designs}{A list of \link{designs}.}
\item{formula}{On a cohort, the model. By default it is the fit's.}
\item{\dots}{For a population, \code{cases}, \code{budget}, \code{power} and \code{alpha}. For a cohort, \code{trials}, \code{estimators}, and for a variable that nobody has yet
  \code{simulate = list(variable = "gene", prevalence = 0.1, coefficients = c(gene = 0.7))}.}
}
\value{
A data frame with a row for each design and coefficient.
}
\examples{
cm_plan(
  list(prevalence = 0.1, sensitivity = 0.8, specificity = 0.9, rate_ratio = 2),
  list(counter_matching(), simple_sampling(3)), cases = 200
)
}
