package org.countermatch.cli.offline;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.countermatch.cli.command.SourceOptions;
import org.countermatch.cli.text.Steps;
import org.countermatch.cli.text.SummaryText;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Moment;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.Fitter;
import org.countermatch.core.fit.SampledCohort;
import org.countermatch.core.fit.analysis.FittedModel;
import org.countermatch.core.panel.Panels;
import org.countermatch.core.records.Flow;
import org.countermatch.core.sampling.SampleSummary;
import org.countermatch.core.sampling.Sampler;
import org.countermatch.core.sampling.inclusion.SampleOnly;
import org.countermatch.core.sampling.live.AdoptionAudit;
import org.countermatch.core.sampling.pool.StrataResolution;
import org.countermatch.core.study.CohortRules;
import org.countermatch.core.study.Guard;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.design.CohortSize;
import org.countermatch.core.study.table.ExportMark;
import org.countermatch.core.study.variable.Panel;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.intake.Extract;
import org.countermatch.intake.export.ExportArchive;
import org.countermatch.intake.people.Intake;
import org.countermatch.intake.records.RecordsReader;
import org.countermatch.intake.records.SourceTables;
import org.countermatch.intake.sets.AdoptedSets;
import org.countermatch.io.Source;
import org.countermatch.io.json.Json;
import org.countermatch.sources.delivery.Delivery;
import org.countermatch.sources.delivery.Request;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The files and options that describe a cohort, shared by the commands that draw from one. */
final class CohortFiles {
    @Mixin
    final StudyFile studyFile = new StudyFile();

    @Parameters(
            index = "1",
            arity = "0..1",
            paramLabel = "COHORT",
            description =
                    "The subjects table: CSV, JSON, xlsx, Parquet, or a SAS, Stata or SPSS file. Or a source: OMOP, FHIR or NAACCR. None if STUDY is an export.")
    String cohort = "";

    @Option(
            names = "--records",
            paramLabel = "F",
            description = "Coded records: a table, or a source's. May be repeated.")
    List<String> records = new ArrayList<>();

    @Option(names = "--history", paramLabel = "F", description = "The changes of history variables.")
    @Nullable
    Path history;

    @Option(names = "--exposures", paramLabel = "F", description = "The periods of exposure.")
    @Nullable
    Path exposures;

    @Option(names = "--measurements", paramLabel = "F", description = "The values of measured variables.")
    @Nullable
    Path measurements;

    @Option(names = "--unmeasurable", paramLabel = "F", description = "The people who cannot be measured.")
    @Nullable
    Path unmeasurable;

    @Option(
            names = "--sets",
            paramLabel = "F",
            description = "Sets that another program drew, to adopt: set, id, case.")
    @Nullable
    Path sets;

    @Option(
            names = "--confirm",
            description = "Adopt the sets even if some cannot be used, or were not drawn at random.")
    boolean confirmed;

    @Option(names = "--complete-through", paramLabel = "TIME", description = "Censor follow-up here; later cases wait.")
    @Nullable
    String completeThrough;

    @Option(names = "--seed", paramLabel = "N", description = "Use this seed in place of the study's.")
    @Nullable
    Long seed;

    @Mixin
    final SourceOptions sources = new SourceOptions();

    @Mixin
    final PanelOptions panels = new PanelOptions();

    /** A cohort, and its study with the seed and the strata settled. */
    record Loaded(Study study, Extract extract, Horizon horizon) {
        Cohort people() {
            return extract.people();
        }

        List<String> warnings() {
            return extract.warnings();
        }

        /** Prints the standing of a sample, and how the cohort came about. */
        SampleSummary describe(Sampler sampler, PrintWriter err) {
            SampleSummary summary = sampler.summary();
            SummaryText.print(flow(summary), err);
            CohortSize size = study.cohortSize();
            if (size != null) {
                err.println("The cases and the subcohort of a cohort of "
                        + Words.count(size.total(), "person", "people") + ":");
            }
            SummaryText.print(summary, err);
            return summary;
        }

        /** The study as it was used, and the sample's counts, as keys of a command's JSON. */
        Map<String, Object> document(SampleSummary summary) {
            ObjectNode sample = Json.read(Json.write(summary), ObjectNode.class);
            CohortSize size = study.cohortSize();
            if (size != null) {
                sample.put(CohortSize.KEY, size.total());
            }
            if (study.followUp() != null) {
                sample.putPOJO("flow", flow(summary));
            }
            return new TreeMap<>(Map.of("study", study, "sample", sample));
        }

        List<Flow.Step> flow(SampleSummary summary) {
            return extract.flow().steps(study.followUp(), summary.people());
        }

        Panels panels(PrintWriter err) {
            return new Panels(extract.panels().byName(), new Steps(err));
        }

        List<Estimate> fit(Sampler sampler, PrintWriter err) {
            SampledCohort data = new SampledCohort(study, people(), horizon, sampler.sets()).with(panels(err));
            return study.models().values().stream()
                    .flatMap(model ->
                            Fitter.family(
                                    data,
                                    model,
                                    study.export() == null ? 0 : study.export().revision())
                                    .stream())
                    .map(FittedModel::estimate)
                    .toList();
        }

        Sampler draw() {
            return Sampler.over(study, people(), horizon);
        }
    }

    /** Reads every file before it gives up, so that the errors of all are reported together. */
    Loaded load(PrintWriter err) {
        if (!cohort.isEmpty()) {
            return load(studyFile.read(), null, err);
        }
        try (ExportArchive export = new ExportArchive(Source.of(studyFile.file))) {
            return load(export.study(), export, err);
        }
    }

    private Loaded load(Study given, @Nullable ExportArchive export, PrintWriter err) {
        ExportMark mark = given.export();
        Study study = seed != null ? given.withSeed(seed) : given.seeded();
        study.design();
        Extract extract = new Extract();
        Horizon horizon;
        try {
            read(study, extract, export, err);
            horizon =
                    extract.completeThrough(completeThrough == null && mark != null ? mark.completeThrough() : time());
            extract.applyRecords(study, horizon);
            SampleOnly.check(study, extract.people());
        } finally {
            extract.ignoredColumns().forEach((table, columns) -> SummaryText.ignored(table, columns, err));
            SummaryText.warn(extract.warnings(), err);
        }
        // Strata that the exported revision had not settled stay so.
        Study resolved = mark != null ? study : StrataResolution.frozen(study, extract.people(), horizon);
        if (seed == null && given.seed() == null) {
            err.println("The study has no seed, so " + study.seed()
                    + " was generated. Put it in the study to get the same draw again.");
        }
        if (!resolved.equals(study)) {
            err.println("The strata were taken from the data. To keep them, use design: "
                    + Json.write(resolved.document().find("design").orElseThrow()));
        }
        Loaded loaded = new Loaded(resolved, extract, horizon);
        if (sets != null) {
            settleAdoption(loaded, err);
        }
        return loaded;
    }

    private void settleAdoption(Loaded loaded, PrintWriter err) {
        List<String> doubts = loaded.draw().doubtsOfAdoption(id -> true);
        if (!doubts.isEmpty() && !confirmed && loaded.study().guards().contains(Guard.ADOPTION)) {
            throw new InvalidInputException(
                    sets + ": " + String.join(" ", doubts)
                            + " Check that the study has the old design's time scale and matching. To go ahead as it is, add --confirm.");
        }
        // The sample's own warnings tell of how the controls were selected.
        SummaryText.warn(
                doubts.stream()
                        .filter(doubt -> doubt.startsWith(AdoptionAudit.LOSSES))
                        .toList(),
                err);
    }

    private void read(Study study, Extract extract, @Nullable ExportArchive export, PrintWriter err) {
        Set<String> given = new HashSet<>();
        Steps steps = new Steps(err);
        BiConsumer<Source, RecordsReader.Origin> addRecords = (source, origin) -> {
            given.add(RecordsReader.TABLE);
            extract.addRecords(
                    study,
                    source,
                    origin,
                    rows -> steps.accept(source.name() + ": read " + Words.count(rows, "row", "rows")));
        };
        Consumer<Delivery> addDelivered = delivery -> {
            extract.warn(delivery.warnings());
            addRecords.accept(delivery.records().source(), RecordsReader.Origin.SOURCE);
        };
        List<Runnable> readings = new ArrayList<>();
        readings.add(() -> {
            if (export != null) {
                extract.add(Intake.SUBJECTS, study, export.subjects());
                export.table(RecordsReader.TABLE)
                        .ifPresent(table -> addRecords.accept(table, RecordsReader.Origin.USER));
            } else if (!RegistryInput.read(
                    cohort,
                    sources,
                    Request.Scope.EVERYTHING,
                    study.codes(),
                    err,
                    () -> SourceTables.reading(study),
                    delivery -> {
                        delivery.checkStart(study);
                        addDelivered.accept(delivery);
                        extract.add(
                                Intake.SUBJECTS,
                                SourceTables.reading(study),
                                delivery.subjects().source());
                        // The user did not make that table.
                        extract.ignoredColumns().remove(delivery.subjects().name());
                    })) {
                extract.add(Intake.SUBJECTS, study, Source.of(Path.of(cohort)));
            }
        });
        readings.addAll(readingsOfSets(study, extract, export));
        Map<Intake, @Nullable Path> tables = new EnumMap<>(Intake.class);
        tables.put(Intake.HISTORY, history);
        tables.put(Intake.EXPOSURES, exposures);
        tables.put(Intake.MEASUREMENTS, measurements);
        tables.put(Intake.UNMEASURABLE, unmeasurable);
        tables.forEach((intake, file) -> {
            if (file != null) {
                given.add(intake.table());
                readings.add(() -> extract.add(intake, study, Source.of(file)));
            } else if (export != null) {
                export.table(intake.table()).ifPresent(table -> readings.add(() -> extract.add(intake, study, table)));
            }
        });
        readings.addAll(readingsOfPanels(study, extract, export, steps));
        records.forEach(address -> readings.add(() -> {
            if (!RegistryInput.read(
                    address, sources, Request.Scope.RECORDS, study.codes(), err, () -> {}, addDelivered)) {
                addRecords.accept(Source.of(Path.of(address)), RecordsReader.Origin.USER);
            }
        }));

        runAll(readings, err);
        if (export == null) {
            checkTablesGiven(study, given);
        }
    }

    private List<Runnable> readingsOfSets(Study study, Extract extract, @Nullable ExportArchive export) {
        Path file = sets;
        if (file != null) {
            return List.of(() -> extract.addSets(study, Source.of(file)));
        }
        return Stream.ofNullable(export)
                .flatMap(archive -> archive.table(AdoptedSets.TABLE).stream())
                .<Runnable>map(table -> () -> extract.addSets(study, table))
                .toList();
    }

    private List<Runnable> readingsOfPanels(Study study, Extract extract, @Nullable ExportArchive export, Steps steps) {
        List<Runnable> readings = new ArrayList<>();
        for (Panel panel : export == null ? List.<Panel>of() : Panel.among(study.variables())) {
            requireNonNull(export)
                    .table(panel.table())
                    .ifPresent(table -> readings.add(() ->
                            extract.addPanel(study, panel, table, List.of(), PanelOptions.progress(table, steps))));
        }
        panels.tables(study)
                .forEach(named -> readings.add(() -> {
                    Source source = Source.of(named.file());
                    extract.addPanel(
                            study, named.panel(), source, panels.places(), PanelOptions.progress(source, steps));
                }));
        return readings;
    }

    /** Goes on past a file that is refused, so that one run lists the errors of all. */
    private static void runAll(List<Runnable> readings, PrintWriter err) {
        List<InvalidInputException> failures = new ArrayList<>();
        for (Runnable reading : readings) {
            try {
                reading.run();
            } catch (InvalidInputException e) {
                failures.add(e);
                SummaryText.warn(e.warnings(), err);
            }
        }
        if (!failures.isEmpty()) {
            throw new InvalidInputException(
                    failures.stream()
                            .flatMap(failure -> failure.errors().stream())
                            .toList(),
                    failures.stream().mapToLong(InvalidInputException::count).sum());
        }
    }

    /** A forgotten file would quietly make everyone unexposed. */
    private void checkTablesGiven(Study study, Set<String> given) {
        CohortRules rules = study.followUp();
        if (rules != null && !rules.lists().isEmpty() && !given.contains(RecordsReader.TABLE)) {
            throw new InvalidInputException("followUp needs its table; give it with --records");
        }
        Set<Variable> used = new LinkedHashSet<>(study.design().variables());
        study.models().values().forEach(model -> used.addAll(model.allVariables()));
        for (Variable variable : used) {
            String table = Intake.tableOf(variable).orElse(null);
            if (!variable.measured() && table != null && !given.contains(table)) {
                throw new InvalidInputException(variable.name() + " needs its table; give it with --" + table);
            }
        }
    }

    private @Nullable Moment time() {
        Moment time = completeThrough == null ? null : Moment.parse(completeThrough);
        if (completeThrough != null && time == null) {
            throw new InvalidInputException("--complete-through must be a number or a date such as 2020-12-31");
        }
        return time;
    }
}
