package org.countermatch.cohort.lab;

import static java.util.Objects.requireNonNull;

import java.security.SecureRandom;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.lab.AssayProgress;
import org.countermatch.core.lab.Batching;
import org.countermatch.core.lab.Donor;
import org.countermatch.core.lab.Specimen;
import org.countermatch.core.study.BatchPlan;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.intake.BatchTables;
import org.hibernate.StatelessSession;

/** A study's batches. It works in the caller's transaction, and a write needs the study's lock. */
public record Batches(StatelessSession session, String study) {
    /** A batch as the assay lab sees it, with its codes in the order of the plate. */
    public record Listed(int batch, String issued, List<String> codes, int answered) {}

    /** What only those who know the duplicates may see. */
    public record Quality(int setsSpanningBatches, int waiting, Map<String, BatchTables.Variation> variation) {}

    /**
     * How far the lab has come with some sets.
     *
     * @param stored finds those of some people whom the study has
     */
    public AssayProgress progress(
            Study definition, List<List<Donor>> sets, Function<List<String>, List<Person>> stored) {
        List<Variable> assayed = definition.variables().values().stream()
                .filter(variable -> variable.measured() && !variable.changes())
                .toList();
        Map<String, Integer> batchOfPerson = batchOfEachValue();
        Set<String> donors = new HashSet<>();
        Set<String> exhausted = new HashSet<>();
        for (Person person : stored.apply(
                sets.stream().flatMap(List::stream).map(Donor::id).distinct().toList())) {
            boolean collected = assayed.stream().anyMatch(person::collected);
            if (assayed.stream().anyMatch(variable -> !person.collected(variable) && person.canMeasure(variable))) {
                donors.add(person.id());
            } else if (collected) {
                donors.add(person.id());
                batchOfPerson.putIfAbsent(person.id(), AssayProgress.ELSEWHERE);
                if (assayed.stream().noneMatch(person::canMeasure)) {
                    exhausted.add(person.id());
                }
            }
        }
        return new AssayProgress(
                sets.stream()
                        .map(set -> set.stream()
                                .filter(donor -> donors.contains(donor.id()))
                                .toList())
                        .toList(),
                batchOfPerson,
                exhausted);
    }

    /** Issues the next batches, and returns them. */
    public List<Listed> issue(Study definition, AssayProgress progress, BatchPlan plan, boolean last) {
        List<List<Specimen>> next = Batching.next(definition, progress, plan, last, new SecureRandom());
        int earlier = batches().size();
        for (int i = 0; i < next.size(); i++) {
            store(earlier + i + 1, next.get(i));
        }
        return list().subList(earlier, earlier + next.size());
    }

    public List<Listed> list() {
        Map<Integer, List<SpecimenRow>> plates = specimens().stream().collect(Collectors.groupingBy(row -> row.batch));
        return batches().stream()
                .map(batch -> {
                    List<SpecimenRow> plate = plates.getOrDefault(batch.number, List.of());
                    return new Listed(
                            batch.number,
                            batch.issued.toString(),
                            plate.stream().map(row -> row.code).toList(),
                            (int) plate.stream()
                                    .filter(row -> row.results != null)
                                    .count());
                })
                .toList();
    }

    public Quality quality(Study definition, AssayProgress progress) {
        Map<String, SpecimenRow> rows = specimens().stream()
                .filter(row -> row.person != null)
                .collect(Collectors.toMap(row -> row.code, row -> row, (a, b) -> a, LinkedHashMap::new));
        return new Quality(
                progress.setsSpanningBatches(),
                progress.peopleWaiting(),
                BatchTables.variation(
                        definition,
                        rows.values().stream().map(SpecimenRow::place).toList(),
                        code -> requireNonNull(rows.get(code)).values()));
    }

    /** The biobank's list. */
    public List<BatchTables.Place> key() {
        return specimens().stream().map(SpecimenRow::place).toList();
    }

    public void eraseAll() {
        session.createMutationQuery("delete Batch where study = :study")
                .setParameter("study", study)
                .executeUpdate();
    }

    /** A person's latest batch, unless that came back without their result. */
    private Map<String, Integer> batchOfEachValue() {
        List<SpecimenRow> specimens = specimens();
        Set<Integer> answered = specimens.stream()
                .filter(row -> row.results != null)
                .map(row -> row.batch)
                .collect(Collectors.toSet());
        Map<String, Integer> batchOfPerson = new HashMap<>();
        for (SpecimenRow row : specimens) {
            if (row.person != null && !row.duplicate) {
                boolean passedOver = row.results == null && answered.contains(row.batch);
                batchOfPerson.merge(row.person, row.batch, (earlier, later) -> passedOver ? earlier : later);
            }
        }
        return batchOfPerson;
    }

    private void store(int number, List<Specimen> plate) {
        BatchRow batch = new BatchRow();
        batch.study = study;
        batch.number = number;
        batch.issued = Instant.now().truncatedTo(ChronoUnit.SECONDS);
        session.insert(batch);
        session.insertMultiple(IntStream.range(0, plate.size())
                .mapToObj(place -> {
                    SpecimenRow row = new SpecimenRow();
                    row.study = study;
                    row.code = plate.get(place).code();
                    row.batch = number;
                    row.position = place + 1;
                    row.person = plate.get(place).id();
                    row.duplicate = plate.get(place).duplicate();
                    return row;
                })
                .toList());
    }

    private List<BatchRow> batches() {
        return session.createSelectionQuery("from Batch where study = :study order by number", BatchRow.class)
                .setParameter("study", study)
                .getResultList();
    }

    private List<SpecimenRow> specimens() {
        return session.createSelectionQuery(
                        "from Specimen s where s.study = :study order by s.batch, s.position", SpecimenRow.class)
                .setParameter("study", study)
                .getResultList();
    }
}
