package org.countermatch.cli.offline;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.countermatch.cli.text.SummaryText;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.Fitter;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.sampling.Sampler;
import org.countermatch.core.sampling.StrataResolution;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.Variable;
import org.countermatch.tables.Extract;
import org.countermatch.tables.Intake;
import org.countermatch.tables.Json;
import org.countermatch.tables.Source;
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
            paramLabel = "COHORT",
            description = "The subjects table: CSV, JSON, xlsx, Parquet, or a SAS, Stata or SPSS file.")
    Path cohort = Path.of("");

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

    @Option(names = "--complete-through", paramLabel = "TIME", description = "Censor follow-up here; later cases wait.")
    @Nullable
    String completeThrough;

    @Option(names = "--seed", paramLabel = "N", description = "Use this seed in place of the study's.")
    @Nullable
    Long seed;

    /** A cohort, and its study with the seed and the strata settled. */
    record Loaded(Study study, Cohort people, Horizon horizon, List<String> warnings) {
        List<Estimate> fit(Sampler sampler) {
            List<SampledSet> sets = sampler.sets();
            return study.models().values().stream()
                    .map(model -> study.design().wholeCohort()
                            ? Fitter.fitCohort(study, model, people, horizon, 0)
                            : Fitter.fit(study, model, sets, 0))
                    .toList();
        }

        Sampler draw() {
            return Sampler.over(study, people, horizon);
        }
    }

    /** Reads every file before it gives up, so that the errors of all are reported together. */
    Loaded load(PrintWriter err) {
        Study given = studyFile.read();
        Study study = seed != null ? given.withSeed(seed) : given.seeded();
        study.design();
        Map<Intake, @Nullable Path> tables = new EnumMap<>(Map.of(Intake.SUBJECTS, cohort));
        tables.put(Intake.HISTORY, history);
        tables.put(Intake.EXPOSURES, exposures);
        tables.put(Intake.MEASUREMENTS, measurements);
        tables.put(Intake.UNMEASURABLE, unmeasurable);
        Extract extract = new Extract();
        List<InvalidInputException> failures = new ArrayList<>();
        tables.forEach((intake, file) -> {
            try {
                if (file != null) {
                    extract.add(intake, study, Source.of(file));
                }
            } catch (InvalidInputException e) {
                failures.add(e);
                SummaryText.warn(e.warnings(), err);
            }
        });
        SummaryText.warn(extract.warnings(), err);
        if (!failures.isEmpty()) {
            throw new InvalidInputException(
                    failures.stream()
                            .flatMap(failure -> failure.errors().stream())
                            .toList(),
                    failures.stream().mapToLong(InvalidInputException::count).sum());
        }
        checkTablesGiven(study, tables);
        Horizon horizon = extract.completeThrough(time());
        Study resolved = StrataResolution.frozen(study, extract.people(), horizon);
        if (seed == null && given.seed() == null) {
            err.println("The study has no seed, so " + study.seed()
                    + " was generated. Put it in the study to get the same draw again.");
        }
        if (!resolved.equals(study)) {
            err.println("The strata were taken from the data. To keep them, use design: "
                    + Json.write(resolved.find("design").orElseThrow()));
        }
        return new Loaded(resolved, extract.people(), horizon, extract.warnings());
    }

    /** A forgotten file would quietly make everyone unexposed. */
    private void checkTablesGiven(Study study, Map<Intake, @Nullable Path> tables) {
        Set<Variable> used = new LinkedHashSet<>(study.design().variables());
        study.models().values().forEach(model -> used.addAll(model.variables()));
        for (Variable variable : used) {
            Intake table = Intake.ofSeries(variable).orElse(Intake.SUBJECTS);
            if (!variable.measured() && tables.get(table) == null) {
                throw new InvalidInputException(variable.name() + " needs its table; give it with --" + table.table());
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
