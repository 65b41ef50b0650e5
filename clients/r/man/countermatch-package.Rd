\name{countermatch-package}
\alias{countermatch-package}
\alias{countermatch}
\title{Nested case-control studies with counter-matching}
\description{
\code{\link{cm_sample}} draws controls from a cohort, and \code{\link{cm_fit}} fits them. \code{vignette("wilms", "countermatch")} takes a real cohort to a table and a plot.
}
\section{The command}{
All statistics come from the countermatch command, which runs in Java 17 or later and uses no network. Each call writes its data to a folder under
\code{tempdir()} that only you can read, and removes it afterwards, also after an error or an interrupt.

\code{JAVA_HOME} names a Java that is not on the path, and \code{JAVA_OPTS} has its options, such as \code{-Xmx8g}. A package that was installed from the source
has no command in it: set \code{COUNTERMATCH_HOME} to a built checkout, or to an unpacked release.

Refusals are errors of the class \code{countermatch_error}, and warnings have the class \code{countermatch_warning}.
}
\section{Further arguments}{
Any key of a study file can be given as an argument, or in a list. Where the project's manual has \code{absoluteRisks}, write \code{absolute_risks}.
}
