package org.countermatch.cli.offline;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.countermatch.cli.command.Subcommand;
import org.countermatch.cli.text.SummaryText;
import org.countermatch.core.Decimals;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.lab.AssayProgress;
import org.countermatch.core.lab.Batching;
import org.countermatch.core.lab.Donor;
import org.countermatch.core.lab.Specimen;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.variable.BelowDetection;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.intake.BatchTables;
import org.countermatch.intake.panel.PanelFile;
import org.countermatch.intake.people.SourcedAmendment;
import org.countermatch.intake.people.TableAmendments;
import org.countermatch.intake.sets.SetsFile;
import org.countermatch.io.Source;
import org.countermatch.io.csv.CsvOutput;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Blind batches with no services. The key file holds what they would. */
@Command(
        name = "batches",
        description =
                "Put a sets file's unmeasured people in blind batches, and print the assay lab's list; or decode its results.")
public final class BatchesCommand extends Subcommand {
    @Mixin
    final StudyFile studyFile = new StudyFile();

    @Parameters(index = "1", paramLabel = "SETS", description = "The sets table.")
    Path sets = Path.of("");

    @Option(
            names = "--key",
            paramLabel = "F",
            required = true,
            description = "The biobank's list of codes and ids. If it exists, it is added to.")
    Path key = Path.of("");

    @Option(names = "--last", description = "Issue all who wait, since no more cases will come.")
    boolean last;

    @Option(
            names = "--results",
            paramLabel = "F",
            description = "Issue nothing, and print these results by id, as measurements.")
    @Nullable
    Path results;

    @Override
    public Integer call() throws IOException {
        Study study = studyFile.read();
        Batching.check(study);
        List<BatchTables.Place> places =
                new ArrayList<>(Files.exists(key) || results != null ? BatchTables.readKey(Source.of(key)) : List.of());
        if (results != null) {
            decode(study, places, Source.of(results));
        } else {
            issue(study, places);
        }
        return 0;
    }

    private void issue(Study study, List<BatchTables.Place> places) throws IOException {
        List<String> measured = assayed(study);
        List<SampledSet> drawn = SetsFile.members(study, Source.of(sets));
        Map<String, Integer> batchOfPerson = new HashMap<>();
        drawn.stream()
                .flatMap(set -> set.members().stream())
                .filter(member -> member.values().keySet().containsAll(measured))
                .forEach(member -> batchOfPerson.put(member.id(), AssayProgress.ELSEWHERE));
        places.forEach(place -> batchOfPerson.merge(place.specimen().id(), place.batch(), Math::max));
        AssayProgress before = new AssayProgress(
                drawn.stream()
                        .map(set -> set.members().stream()
                                .map(member -> new Donor(member.id(), member.isCase()))
                                .toList())
                        .toList(),
                batchOfPerson,
                Set.of());
        int earlier = places.size();
        int latest = places.stream().mapToInt(BatchTables.Place::batch).max().orElse(0);
        List<List<Specimen>> next = Batching.next(study, before, study.batches(), last, new SecureRandom());
        for (int batch = 0; batch < next.size(); batch++) {
            for (int place = 0; place < next.get(batch).size(); place++) {
                places.add(new BatchTables.Place(
                        latest + batch + 1, place + 1, next.get(batch).get(place)));
            }
        }
        // Earlier codes mean nothing without the key, so it is replaced only once the new one is whole.
        Path draft = Files.createTempFile(key.toAbsolutePath().getParent(), "key", null);
        try (Writer out = Files.newBufferedWriter(draft)) {
            BatchTables.write(out, places, true);
        }
        Files.move(draft, key, StandardCopyOption.ATOMIC_MOVE);
        BatchTables.write(out(), places.subList(earlier, places.size()), false);
        AssayProgress after = before.after(latest, next);
        long bridges = next.stream()
                .flatMap(List::stream)
                .filter(specimen -> !specimen.duplicate() && batchOfPerson.containsKey(specimen.id()))
                .count();
        err().println(Words.count(places.size() - earlier, "specimen", "specimens") + " issued"
                + (bridges == 0 ? "" : ", with " + Words.count(bridges, "bridge", "bridges")) + ". "
                + SummaryText.ofBatches(after.peopleWaiting(), after.setsSpanningBatches()));
    }

    /** The variables that a specimen is measured for. */
    private static List<String> assayed(Study study) {
        return study.variables().values().stream()
                .filter(variable -> variable.measured() && !variable.changes())
                .map(Variable::name)
                .toList();
    }

    private void decode(Study study, List<BatchTables.Place> places, Source source) throws IOException {
        Map<String, Specimen> specimens = new LinkedHashMap<>();
        places.forEach(place -> specimens.put(place.specimen().code(), place.specimen()));
        TableAmendments read = BatchTables.results(study, source);
        Map<String, Map<String, Object>> found = new LinkedHashMap<>();
        for (SourcedAmendment report : read.reports()) {
            Amendment.Measurement result = (Amendment.Measurement) report.amendment();
            if (!specimens.containsKey(result.id())) {
                throw new InvalidInputException(
                        report.error("code", "code " + Words.quote(result.id()) + " is not in " + key));
            }
            found.computeIfAbsent(result.id(), absent -> new HashMap<>()).put(result.variable(), result.value());
        }
        SummaryText.ignored(source.name(), read.reading().ignoredColumns(), err());
        SummaryText.warn(read.reading().warnings(), err());
        BatchTables.variation(study, places, code -> found.getOrDefault(code, Map.of()))
                .forEach((variable, variation) -> SummaryText.print(variable, variation, err()));
        List<String> variables = assayed(study).stream()
                .filter(name -> PanelFile.named(study, name).isEmpty())
                .toList();
        // A bridge's results take the place of the person's earlier ones.
        Map<String, Map<String, Object>> people = new LinkedHashMap<>();
        places.stream()
                .sorted(Comparator.comparingInt(BatchTables.Place::batch))
                .map(BatchTables.Place::specimen)
                .filter(specimen -> !specimen.duplicate() && found.containsKey(specimen.code()))
                .forEach(specimen -> {
                    Map<String, Object> row = new HashMap<>(requireNonNull(found.get(specimen.code())));
                    variables.forEach(name -> Optional.ofNullable(row.get(BelowDetection.limitOf(name)))
                            .ifPresent(limit -> row.put(name, "<" + Decimals.format((Double) limit))));
                    row.put("id", specimen.id());
                    people.computeIfAbsent(specimen.id(), absent -> new HashMap<>())
                            .putAll(row);
                });
        CsvOutput.write(
                out(), Stream.concat(Stream.of("id"), variables.stream()).toList(), people.values().stream());
    }
}
