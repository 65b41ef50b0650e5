package org.countermatch.cli.offline;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.countermatch.cli.command.SourceOptions;
import org.countermatch.cli.command.Subcommand;
import org.countermatch.cli.text.SummaryText;
import org.countermatch.core.InputError;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.countermatch.core.codes.CodeFilter;
import org.countermatch.intake.draft.Hints;
import org.countermatch.intake.draft.OpenKey;
import org.countermatch.intake.draft.StudyDraft;
import org.countermatch.io.Source;
import org.countermatch.sources.delivery.Request;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Drafts a study file. */
@Command(
        name = "init",
        description =
                "Draft a study file from a cohort file, and print it. What the file does not settle is left open.",
        sortOptions = false)
public final class InitCommand extends Subcommand {
    @Parameters(
            index = "0",
            paramLabel = "COHORT",
            description = "The subjects table, or a source: OMOP, FHIR or NAACCR.")
    String cohort = "";

    @Option(
            names = "--records",
            paramLabel = "F",
            description = "A table of coded records, which then give the outcome. May be repeated.")
    List<Path> records = new ArrayList<>();

    @Option(names = "--id", paramLabel = "COLUMN", description = "The people's ids, or none.")
    @Nullable
    String id;

    @Option(names = "--entry", paramLabel = "COLUMN", description = "The start of follow-up, or none.")
    @Nullable
    String entry;

    @Option(names = "--exit", paramLabel = "COLUMN", description = "The end of follow-up.")
    @Nullable
    String exit;

    @Option(names = "--event", paramLabel = "COLUMN", description = "How follow-up ended.")
    @Nullable
    String event;

    @Option(names = "--event-values", paramLabel = "CODE", split = ",", description = "The codes that mean a case.")
    List<String> eventValues = new ArrayList<>();

    @Option(names = "--event-date", paramLabel = "COLUMN", description = "In place of --event: when it happened.")
    @Nullable
    String eventDate;

    @Option(names = "--birth", paramLabel = "COLUMN", description = "The date of birth, or none.")
    @Nullable
    String birth;

    @Option(names = "--timescale", paramLabel = "SCALE", description = "time, age or sinceEntry.")
    @Nullable
    String timescale;

    @Option(names = "--rows", paramLabel = "LAYOUT", description = "people, or intervals for start-stop rows.")
    @Nullable
    String rows;

    @Option(
            names = "--missing",
            paramLabel = "VAR=VALUES",
            description = "Those that mean unknown, as size=999,-1 or size=none. May be repeated.")
    List<String> missing = new ArrayList<>();

    @Option(names = "--missing-dates", paramLabel = "DATES", description = "Those that stand for no date, or none.")
    @Nullable
    String missingDates;

    @Option(names = "--unknown-events", paramLabel = "RULE", description = "leaveOut or censor.")
    @Nullable
    String unknownEvents;

    @Option(names = "--dates", paramLabel = "ORDER", description = "dmy or mdy, for dates such as 03/04/2020.")
    @Nullable
    String dates;

    @Option(names = "--decimal", paramLabel = "MARK", description = "point or comma.")
    @Nullable
    String decimal;

    @Option(names = "--encoding", paramLabel = "NAME", description = "Such as ISO-8859-2.")
    @Nullable
    String encoding;

    @Option(names = "--sheet", paramLabel = "NAME", description = "The sheet of a workbook.")
    @Nullable
    String sheet;

    @Mixin
    final SourceOptions sources = new SourceOptions();

    @Override
    public Integer call() {
        if (RegistryInput.read(
                cohort, sources, Request.Scope.SURVEY, CodeFilter.EVERYTHING, err(), () -> {}, delivery -> {
                    out().print(SourceDraft.yaml(delivery));
                    SummaryText.warn(delivery.warnings(), err());
                    err().println(
                                    "The code lists are open. Replace each \"?\" in the draft, which ends with the source's commonest codes.");
                })) {
            return 0;
        }
        StudyDraft draft = draft();
        out().print(draft.toYaml());
        out().flush();
        SummaryText.warn(draft.warnings().stream().map(InitCommand::withOptions).toList(), err());
        if (!draft.open().isEmpty()) {
            err().println(Words.count(draft.open().size(), "key is", "keys are")
                    + " open. Replace each \"?\" in the draft, or run init again with the option:");
            draft.open()
                    .forEach(open -> err().println("  " + open.key() + " (" + option(open) + "): "
                            + open.explained().replaceAll("\\p{Cc}", " ")));
        }
        return 0;
    }

    private static String option(OpenKey open) {
        String key = open.key();
        if (key.matches("recordTables|codes")) {
            return "in the draft";
        }
        if (key.startsWith("variables.")) {
            return key.endsWith(".levels")
                    ? "in the draft"
                    : "--missing " + key.substring(key.indexOf('.') + 1, key.lastIndexOf('.')) + "="
                            + String.join(",", open.candidates()) + ", or =none";
        }
        return "--" + Words.spaced(key.replaceFirst(".*\\.", "")).replace(' ', '-');
    }

    private StudyDraft draft() {
        Hints hints = hints();
        try {
            StudyDraft draft = StudyDraft.of(
                    Source.of(Path.of(cohort)), String.valueOf(Path.of(cohort).getFileName()), hints);
            return records.isEmpty()
                    ? draft
                    : draft.withRecords(records.stream().map(Source::of).toList(), event == null && eventDate == null);
        } catch (InvalidInputException e) {
            throw new InvalidInputException(
                    e.errors().stream()
                            .map(each -> new InputError(
                                    each.source(), each.row(), each.column(), withOptions(each.message())))
                            .toList(),
                    e.count());
        }
    }

    /** The readers point to a study's settings, and there is no study yet. */
    private static String withOptions(String message) {
        return message.replaceAll("format\\.(dates|decimal|encoding|sheet)( in the study)?", "--$1");
    }

    private Hints hints() {
        Map<String, @Nullable String> given = new HashMap<>();
        given.put("id", id);
        given.put("entry", entry);
        given.put("exit", exit);
        given.put("event", event);
        given.put("eventDate", eventDate);
        given.put("birth", birth);
        given.put("timescale", timescale);
        given.put("rows", rows);
        given.put("dates", dates);
        given.put("decimal", decimal);
        given.put("encoding", encoding);
        given.put("sheet", sheet);
        given.put("missingDates", missingDates);
        given.put("unknownEvents", unknownEvents);
        return Hints.of(given::get, eventValues, missing);
    }
}
