\name{cm_worklist}
\alias{cm_worklist}
\alias{cm_worklist.cm_sets}
\alias{cm_worklist.cm_connection}
\alias{cm_batches}
\alias{cm_decode}
\title{Whom to measure, and blind batches}
\description{
The worklist names people by id. For a lab that has to be blind, \code{cm_batches()} puts each set on one plate under random codes, and \code{cm_decode()} turns its results back into measurements.
}
\usage{
cm_worklist(x)
cm_batches(sets, key = NULL, last = FALSE, ...)
cm_decode(sets, key, results, variables = NULL)
}
\arguments{
\item{x, sets}{From \code{\link{cm_sample}}, with its \code{measured}. The worklist also takes a connection.}
\item{key}{What \code{cm_batches()} gave before. Save it, since the codes are random and no seed repeats them.}
\item{last}{Issue all who wait, since no more cases will come.}
\item{\dots}{\code{size}, which is 96 by default; \code{duplicates}, \code{minimum_sets}, \code{bridges} and \code{expected_cases}.}
\item{results}{A data frame with \code{code}, and a column for each variable.}
\item{variables}{As in \code{\link{cm_sample}}.}
}
\value{
Data frames. The key has \code{batch}, \code{position}, \code{code}, \code{id} and \code{duplicate}: give the assay lab only the first three.
}
\examples{
sets <- cm_sample(Surv(time, status) ~ 1, lung, design = simple_sampling(),
  seed = 1, measured = "crp")
head(cm_worklist(sets))
}
