package org.countermatch.cli.offline;

import java.io.IOException;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Objects;
import java.util.stream.Stream;
import org.countermatch.cli.command.ExitStatus;
import org.countermatch.cli.command.Subcommand;
import org.countermatch.cli.text.SummaryText;
import org.countermatch.report.StudyReport;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Analyses a cohort, and writes the report. */
@Command(
        name = "report",
        description =
                "Analyse a cohort file or an export, and write a report: methods, tables and figures in one HTML file.")
public final class ReportCommand extends Subcommand {
    @Mixin
    final CohortFiles inputs = new CohortFiles();

    @Option(
            names = {"-o", "--output"},
            paramLabel = "F",
            description = "The file to write. Default: report.html.")
    Path output = Path.of("report.html");

    @Option(names = "--ids", description = "Name the most influential sets. Such a report has person-level data.")
    boolean ids;

    @Override
    public Integer call() throws IOException {
        SampleFiles.checkApart(inputs, Stream.of(output));
        CohortFiles.Loaded cohort = inputs.load(err());
        StudyReport.Written report = StudyReport.of(
                cohort.study(),
                new StudyReport.Data(
                        cohort.people(),
                        cohort.horizon(),
                        cohort.extract().flow(),
                        cohort.warnings().size()),
                new StudyReport.Imprint(
                        Objects.requireNonNullElse(getClass().getPackage().getImplementationVersion(), "(unpackaged)"),
                        LocalDate.now(ZoneOffset.UTC),
                        ids));
        SummaryText.warn(report.warnings(), err());
        SampleFiles.write(output, out -> out.write(report.html()));
        out().println("Wrote " + output);
        return ExitStatus.of(report.estimates());
    }
}
