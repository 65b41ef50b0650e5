\name{cm_report}
\alias{cm_report}
\alias{print.cm_report}
\title{A paper's methods, tables and figures}
\description{
Makes the report of one or more fits to the same sets.
}
\usage{
cm_report(..., file = NULL, title = NULL, smallest_count = NULL, ids = FALSE)
}
\arguments{
\item{\dots}{Fits. If there are several, name each, as in \code{crude = a, adjusted = b}.}
\item{file}{Where to write the whole report, as HTML.}
\item{title}{Its title.}
\item{smallest_count}{Hide counts below this, and round the others.}
\item{ids}{Name the most influential sets.}
}
\value{
A list. \code{tables} has data frames of text, named by their captions, each with the attributes \code{caption} and \code{notes}, for \code{knitr::kable()}. \code{figures} has the figures as SVG, and \code{html} the whole report.
}
