\name{cm_sample}
\alias{cm_sample}
\alias{as.data.frame.cm_sets}
\alias{print.cm_sets}
\title{Draw controls from a cohort}
\description{
Draws a set of controls for each case. The same data, design and seed always give the same sets, whatever the order of the rows.
}
\usage{
cm_sample(formula, data, id = NULL, design = NULL, seed = NULL, ...,
  birth = NULL, measured = NULL, variables = NULL, records = NULL,
  history = NULL, exposures = NULL, measurements = NULL,
  unmeasurable = NULL, sets = NULL, complete_through = NULL,
  confirm = FALSE, inclusion = FALSE)

\method{as.data.frame}{cm_sets}(x, ...)
}
\arguments{
\item{formula}{\code{Surv(exit, event) ~ 1} or \code{Surv(entry, exit, event) ~ 1}, with numbers or dates. \code{strata(sex)} on the right matches on sex. Write
  \code{Surv(entry, exit)} where records say who is a case, and the outcome alone for a design with a \code{base}. Or a study from \code{\link{cm_study}}.}
\item{data}{The cohort. With an entry, a person may have several start-stop rows.}
\item{id}{The column of ids. By default it is one called id, and otherwise each row is a person, known by its row name.}
\item{design}{One of the \link{designs}.}
\item{seed}{A whole number. By default R draws one, so \code{set.seed()} works too.}
\item{\dots}{Further keys of the study, such as \code{timescale = "age"}, \code{unknown_events}, \code{codes} and \code{follow_up}.}
\item{birth}{The column of birth dates, which \code{timescale = "age"} needs.}
\item{measured}{The names of the costly variables, for \code{\link{cm_worklist}}. They need not be in the data yet.}
\item{variables}{What a column does not say of itself, as in \code{list(crp = list(missing = 999))}, and the variables that come from other tables, as in
  \code{list(radon = list(type = "cumulative", exposure = "radon", lag = 5))}.}
\item{records}{Coded records with the columns id, date and code: a data frame, a path, or a list of those.}
\item{history, exposures}{Data frames or paths, with the columns id, variable, time and value; or id, exposure, start, end and intensity.}
\item{measurements}{The results so far: the ids, and a column for each measured variable.}
\item{unmeasurable}{A table with the ids of those who cannot be measured.}
\item{sets}{Sets that another program drew, with the columns set, id and case. Their controls are kept.}
\item{complete_through}{The time up to which the data is complete. Later cases wait.}
\item{confirm}{Adopt \code{sets} even though some of them cannot be used.}
\item{inclusion}{Give the sets a column with each person's chance of being sampled.}
\item{x}{The result of \code{cm_sample()}.}
}
\value{
The sets, for \code{\link{cm_fit}}. \code{as.data.frame()} has a row for each member: the \code{set}, \code{id}, \code{case}, \code{time} and \code{stratum}; the number \code{atRisk} and \code{sampled} there; the
\code{weight} and \code{logWeight}; and the cohort's columns. One of those whose name is taken gets the ending \code{.cohort}.
}
\section{Columns}{
Factors, text and logicals are categories, whose first level is the reference, also if they are ordered. Empty text is missing. A date that is a variable counts in
days, and a time of day is dropped. The attributes \code{label} and \code{units} go into the report. The other tables may call the id either id, or what \code{data} does.
}
\examples{
sets <- cm_sample(Surv(dtime, death) ~ 1, rotterdam, id = "pid",
  design = counter_matching("size", per_stratum = 2), seed = 3)
head(as.data.frame(sets))
}
