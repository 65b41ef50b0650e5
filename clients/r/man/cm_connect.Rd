\name{cm_connect}
\alias{cm_connect}
\alias{cm_push}
\alias{cm_sets}
\alias{cm_estimates}
\alias{print.cm_connection}
\title{A study on the running services}
\description{
Takes work that was begun in R to the services, which then keep its sets and estimates current. The token is read from the environment variable \code{COUNTERMATCH_TOKEN}.
}
\usage{
cm_connect(id, gateway = Sys.getenv("COUNTERMATCH_GATEWAY"),
  stack = Sys.getenv("COUNTERMATCH_DATA", ".countermatch"))

cm_push(connection, study = NULL, data = NULL, records = NULL,
  history = NULL, exposures = NULL, measurements = NULL,
  unmeasurable = NULL, sets = NULL, panels = NULL, retractions = NULL,
  complete_through = NULL, confirm = FALSE)

cm_sets(connection)
cm_estimates(connection)
}
\arguments{
\item{id}{The study's id there. It need not exist yet.}
\item{gateway}{The address of the services.}
\item{stack}{With no gateway, the folder in which \code{countermatch up} keeps its data and its token.}
\item{connection}{From \code{cm_connect()}.}
\item{study}{A \code{\link{cm_study}}, sets, a fit, or a named list of fits. The study is created, or takes this definition and these models in the place of its own. Sets and
  fits also send their tables, but for any that are given here.}
\item{data, records, history, exposures, measurements, unmeasurable, sets, panels}{Tables, as in \code{\link{cm_sample}} and \code{\link{cm_fit}}. Each is one revision, and rows that are the same change nothing.}
\item{retractions}{The ids of people to take out of the cohort.}
\item{complete_through}{How far the data is complete.}
\item{confirm}{Go ahead even if a table looks like a mistake.}
}
\value{
\code{cm_sets()} gives a data frame whose ids are text, and \code{cm_estimates()} a \link[=tidy.cm_fit]{fit}. Each waits until the services have caught up.
}
\examples{
\dontrun{
live <- cm_connect("wilms", "https://countermatch.example.org")
cm_push(live, fit)
tidy(cm_estimates(live))
}
}
