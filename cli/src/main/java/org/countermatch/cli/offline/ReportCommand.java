package org.countermatch.cli.offline;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.countermatch.cli.command.ExitStatus;
import org.countermatch.cli.command.Subcommand;
import org.countermatch.cli.text.SummaryText;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.countermatch.core.study.table.ExportMark;
import org.countermatch.core.study.table.Plates;
import org.countermatch.intake.BatchTables;
import org.countermatch.report.StudyReport;
import org.jspecify.annotations.Nullable;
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

    @Option(
            names = "--tables",
            paramLabel = "DIR",
            description = "Also write each table, with its notes, and each figure into this folder.")
    @Nullable
    Path tables;

    @Override
    public Integer call() throws IOException {
        SampleFiles.checkApart(inputs, Stream.concat(Stream.of(output), earlierTables().stream()));

        CohortFiles.Loaded cohort = inputs.load(err());
        ExportMark mark = cohort.study().export();
        Plates plates = inputs.panels.key != null
                ? BatchTables.plates(inputs.panels.places())
                : mark == null ? null : mark.plates();
        StudyReport.Written report = StudyReport.of(
                cohort.study(),
                new StudyReport.Data(
                        cohort.people(),
                        cohort.horizon(),
                        cohort.extract().flow(),
                        cohort.warnings().size(),
                        plates,
                        cohort.panels(err())),
                new StudyReport.Imprint(
                        Objects.requireNonNullElse(getClass().getPackage().getImplementationVersion(), "(unpackaged)"),
                        LocalDate.now(ZoneOffset.UTC),
                        ids));
        SummaryText.warn(report.warnings(), err());
        SampleFiles.write(output, out -> out.write(report.html()));
        out().println("Wrote " + output);
        if (tables != null) {
            Files.createDirectories(tables);
            // One that this report does not have would pass for part of it.
            for (Path earlier : earlierTables()) {
                Files.delete(earlier);
            }
            for (Map.Entry<String, String> file : report.files().entrySet()) {
                Files.writeString(tables.resolve(file.getKey()), file.getValue());
            }
            out().println("Wrote " + Words.count(report.files().size(), "table or figure", "tables and figures")
                    + " into " + tables);
        }
        return ExitStatus.of(report.estimates());
    }

    /** The files in the folder that have the names of a report's. */
    private List<Path> earlierTables() throws IOException {
        if (tables == null || !Files.exists(tables)) {
            return List.of();
        }
        if (!Files.isDirectory(tables)) {
            throw new InvalidInputException(tables + " is a file; --tables needs a folder");
        }
        try (Stream<Path> files = Files.list(tables)) {
            return files.filter(file -> file.getFileName().toString().matches("table-\\d+\\.csv|figure-\\d+\\.svg"))
                    .toList();
        }
    }
}
