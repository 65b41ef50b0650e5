package org.countermatch.core.lab;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.study.BatchPlan;
import org.countermatch.core.study.Study;

/** Issues batches one call after another, and remembers which batch gives each person's value. */
final class Laboratory {
    static final Study MATCHED = Study.of(Map.of("id", "t", "design", Map.of("type", "simple", "controls", 1)));
    static final Study CASE_COHORT =
            Study.of(Map.of("id", "t", "design", Map.of("type", "caseCohort", "fraction", 0.1)));

    final Map<String, Integer> batchOf = new HashMap<>();
    final List<List<Specimen>> batches = new ArrayList<>();
    private final Study study;
    private final BatchPlan plan;
    private final Random random;

    Laboratory(Study study, BatchPlan plan, long seed) {
        this.study = study;
        this.plan = plan;
        random = new Random(seed);
    }

    /** The id of a case starts with "case". */
    static List<Donor> set(String... ids) {
        return Stream.of(ids).map(id -> new Donor(id, id.startsWith("case"))).toList();
    }

    static List<List<Donor>> sets(int count, int controls) {
        return IntStream.range(0, count)
                .mapToObj(set -> set(IntStream.rangeClosed(0, controls)
                        .mapToObj(member -> member == 0 ? "case" + set : set + "-" + member)
                        .toArray(String[]::new)))
                .toList();
    }

    static double shareOfCases(Stream<String> ids) {
        return ids.mapToInt(id -> id.startsWith("case") ? 1 : 0).average().orElseThrow();
    }

    AssayProgress progress(List<List<Donor>> sets) {
        return new AssayProgress(sets, batchOf, Set.of());
    }

    List<List<Specimen>> issue(List<List<Donor>> sets, boolean last) {
        List<List<Specimen>> next = Batching.next(study, progress(sets), plan, last, random);
        for (List<Specimen> batch : next) {
            batches.add(batch);
            batch.forEach(specimen -> batchOf.put(specimen.id(), batches.size()));
        }
        return next;
    }

    long bridges() {
        return batches.stream()
                        .flatMap(List::stream)
                        .filter(each -> !each.duplicate())
                        .count()
                - batchOf.values().stream().filter(batch -> batch > 0).count();
    }

    /** How much higher the cases' values come out than the others', if each plate reads one unit higher than the one before. */
    double biasFromDrift() {
        Map<Boolean, Double> means = batchOf.entrySet().stream()
                .collect(Collectors.partitioningBy(
                        person -> person.getKey().startsWith("case"), Collectors.averagingInt(Map.Entry::getValue)));
        return means.get(true) - means.get(false);
    }
}
