package org.countermatch.cli.offline;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.countermatch.cli.command.Subcommand;
import org.countermatch.cli.text.Progress;
import org.countermatch.cli.text.SummaryText;
import org.countermatch.cli.text.TextTable;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.countermatch.core.plan.CohortPlan;
import org.countermatch.core.plan.ExactPlan;
import org.countermatch.core.plan.PlanAnswer;
import org.countermatch.intake.Extract;
import org.countermatch.intake.PlanFiles;
import org.countermatch.intake.records.CodeFiles;
import org.countermatch.io.Source;
import org.countermatch.io.json.Documents;
import org.countermatch.io.json.Json;
import org.countermatch.report.EfficiencyPlot;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Compares designs. */
@Command(
        name = "plan",
        description =
                "Compare designs before paying for one: exactly on a described population, or by drawing from a cohort file.")
public final class PlanCommand extends Subcommand {
    @Parameters(index = "0", paramLabel = "PLAN", description = "The plan, in JSON or YAML.")
    Path file = Path.of("");

    @Option(names = "--json", description = "Print JSON.")
    boolean json;

    @Option(names = "--csv", description = "Print CSV.")
    boolean csv;

    @Option(
            names = "--svg",
            paramLabel = "F",
            description = "Also plot efficiency against people measured, to this file.")
    @Nullable
    Path svg;

    @Override
    public Integer call() throws IOException {
        if (json && csv) {
            throw new InvalidInputException("choose --json or --csv, not both");
        }
        PlanAnswer answer;
        try {
            Map<String, @Nullable Object> document = Documents.mapping(Source.of(file));
            answer = document.containsKey("study") || document.containsKey("cohort")
                    ? onCohort(document)
                    : new ExactPlan(document).answer();
        } catch (InvalidInputException e) {
            throw e.in(file.toString());
        }
        if (json) {
            out().println(Json.writeIndented(answer));
        } else if (csv) {
            PlanFiles.writeCsv(out(), answer);
        } else {
            print(answer);
        }
        SummaryText.warn(answer.warnings(), err());
        if (svg != null) {
            Files.writeString(svg, EfficiencyPlot.of(answer));
        }
        return 0;
    }

    /** A plan's files are found beside it. */
    private PlanAnswer onCohort(Map<String, @Nullable Object> document) {
        if (document.get("study") instanceof String name) {
            document.put(
                    "study",
                    CodeFiles.inline(
                            Documents.mapping(Source.of(file.resolveSibling(name))), file.resolveSibling(name)));
        }
        CohortPlan plan = new CohortPlan(document);
        Map<String, Source> sources = new HashMap<>();
        CohortPlan.TABLES.stream()
                .filter(key -> document.get(key) != null)
                .forEach(key -> sources.put(key, Source.of(file.resolveSibling(String.valueOf(document.get(key))))));
        Extract extract = PlanFiles.cohort(plan, sources);
        SummaryText.warn(extract.warnings(), err());
        return plan.answer(extract.people(), new Progress(err(), "Drawing", plan.trials()));
    }

    private void print(PlanAnswer answer) {
        List<Map<String, @Nullable Object>> rows = answer.rows();
        List<String> columns = rows.stream()
                .flatMap(row -> row.keySet().stream())
                .distinct()
                .filter(column -> rows.stream().anyMatch(row -> row.get(column) != null))
                .toList();
        TextTable table = new TextTable(columns.stream().map(Words::spaced).toArray(String[]::new));
        rows.forEach(row ->
                table.add(columns.stream().map(column -> cell(row.get(column))).toArray(String[]::new)));
        table.print(out());
        out().println();
        out().println("Measured: " + answer.measuredAs().toLowerCase(Locale.ROOT)
                + ". Efficiency is relative to the full cohort.");
        if (answer instanceof ExactPlan.Answer exact && exact.best() != null) {
            ExactPlan.Best best = exact.best();
            out().printf(
                            Locale.ROOT,
                            "The best perStratum for %s within the budget is %s: efficiency %.3f for %,d measurements.%n",
                            best.target(),
                            best.perStratum(),
                            best.efficiency(),
                            best.measurements());
        }
    }

    private static String cell(@Nullable Object value) {
        if (value instanceof Double number) {
            return number >= 1000 ? Long.toString(Math.round(number)) : TextTable.number(number);
        }
        return Objects.toString(value, "-");
    }
}
