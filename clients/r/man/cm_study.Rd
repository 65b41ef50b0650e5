\name{cm_study}
\alias{cm_study}
\alias{print.cm_study}
\title{Read or write a study file}
\description{
A study file says everything about a study but its data. The command and the services work from one, and so can \code{\link{cm_sample}}.
}
\usage{
cm_study(..., id = NULL, file = NULL)
}
\arguments{
\item{\dots}{The path of a study file; or a study; or sets; or fits, with a name for each if there are several.}
\item{id}{The study's id.}
\item{file}{Where to write it: as JSON if the name ends so, and otherwise as YAML.}
}
\value{
The study, as a list with the file's own keys. Where \code{Surv()} had an expression such as \code{time / 365}, that is the name of the column that the study expects.
}
