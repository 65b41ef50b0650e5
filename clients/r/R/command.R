# Runs the countermatch command, which does all of the statistics.

needs_java <- paste(
  "Countermatch needs Java 17 or later. Install it, as with `apt install default-jre-headless`, or unpack a Temurin JRE anywhere",
  "and name its folder with Sys.setenv(JAVA_HOME = ...)."
)

find_java <- function() {
  home <- Sys.getenv("JAVA_HOME")
  java <- unname(Sys.which(if (nzchar(home)) file.path(home, "bin", "java") else "java"))
  if (!nzchar(java)) refuse(if (nzchar(home)) paste0("There is no Java in JAVA_HOME, ", home, ". "), needs_java)
  java
}

# A package that was installed from the source has no command of its own.
find_jar <- function() {
  home <- Sys.getenv("COUNTERMATCH_HOME")
  folders <- if (nzchar(home)) file.path(home, c("cli", "cli/target")) else system.file("java", package = "countermatch")
  jars <- file.path(folders, "countermatch.jar")
  if (!any(file.exists(jars))) {
    refuse(
      if (nzchar(home)) paste0("The command is not in COUNTERMATCH_HOME, ", home, ".") else "This copy of the package came without the countermatch command.",
      " Run `mvn -DskipTests package` in a checkout of Countermatch. Then either install distribution/target/countermatch_",
      utils::packageVersion("countermatch"), ".tar.gz, which has the command in it, or name the checkout with Sys.setenv(COUNTERMATCH_HOME = ...).",
      " An unpacked countermatch-offline archive serves as that too."
    )
  }
  normalizePath(jars[file.exists(jars)][1])
}

java_options <- function(arguments, folder) {
  own <- strsplit(trimws(Sys.getenv("JAVA_OPTS")), "\\s+")[[1]]
  # A small job is over before the optimising compiler has paid for itself.
  small <- sum(file.size(list.files(folder, full.names = TRUE))) < 8e6 && !any(arguments %in% c("plan", "--panel"))
  chosen <- grepl("Use\\w+GC", paste(Sys.getenv(c("JAVA_OPTS", "JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS")), collapse = " "))
  c("-XX:-UsePerfData", "-Djava.io.tmpdir=.", if (small) "-XX:TieredStopAtLevel=1", if (!chosen) "-XX:+UseParallelGC", own)
}

# Shows what the command says of its progress, once the work has turned out to be long.
progress <- function(words) {
  started <- Sys.time()
  function(line, process) {
    if (grepl("\\] +\\d+%$|: (read|fitted) \\d", line) && !grepl("^(warning|error): ", line) && Sys.time() > started + 2) {
      message(in_r_words(line, words))
    }
  }
}

# Writes the texts of `files` into a folder that only the user can read, and runs the command there. Each file is named like the argument that it
# came from, so that messages name that. The answer has what was `printed`, the `files` that were written under out/, and the `warnings`.
run_command <- function(arguments, files = list(), words = character(), heard = character()) {
  java <- find_java()
  jar <- find_jar()
  folder <- tempfile("countermatch")
  dir.create(folder, mode = "0700")
  on.exit(unlink(folder, recursive = TRUE))
  out <- file.path(folder, "out")
  dir.create(out)
  for (name in names(files)) write_text(files[[name]], file.path(folder, name))
  printed <- file.path(folder, "printed")
  result <- processx::run(
    java, c(java_options(arguments, folder), "-jar", jar, arguments),
    wd = folder, stdout = printed, stderr_line_callback = progress(words), spinner = interactive(), error_on_status = FALSE, encoding = "UTF-8"
  )
  written <- list.files(out, recursive = TRUE)
  answer <- list(printed = read_text(printed), files = lapply(stats::setNames(file.path(out, written), written), read_text))
  answer$warnings <- pass_on(result$stderr, result$status, nzchar(answer$printed), words, heard)
  answer
}

write_text <- function(text, file) {
  writeLines(enc2utf8(as.character(text)), file, useBytes = TRUE)
}

read_text <- function(file) {
  text <- rawToChar(readBin(file, "raw", file.size(file)))
  Encoding(text) <- "UTF-8"
  text
}
