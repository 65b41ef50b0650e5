package org.countermatch.core.lab;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.study.BatchPlan;
import org.countermatch.core.study.Study;
import org.jspecify.annotations.Nullable;

/** Puts the people who are still to be measured on plates. A set stays on one, so that a plate's error cancels within it. */
public final class Batching {
    /** With no vowel, so that no code is a word, and no digit, so that no spreadsheet takes one for a number or a date. */
    private static final String LETTERS = "BCDFGHJKLMNPQRSTVWXZ";

    private static final int CODE_LENGTH = 12;

    private final BatchPlan plan;
    private final Random random;
    private final List<List<Specimen>> batches = new ArrayList<>();
    private final Set<String> placed = new HashSet<>();
    private final List<String> plate = new ArrayList<>();
    private int setsOnPlate;

    private Batching(BatchPlan plan, Random random) {
        this.plan = plan;
        this.random = random;
    }

    /** Refuses a design whose people cannot go in batches. */
    public static void check(Study study) {
        if (study.hasDesign() && (study.design().wholeCohort() || study.design().asked() != null)) {
            throw new InvalidInputException(
                    "batches need sets that are drawn before anyone is measured; in this design, use the worklist");
        }
    }

    /**
     * The next batches, each in random order.
     *
     * @param sets each one's members who are still to be measured, and are in no batch yet
     * @param last whether to issue a batch that is short of sets, since no more will come
     * @param random has to be one that the lab cannot repeat
     */
    public static List<List<Specimen>> next(
            Collection<List<String>> sets, BatchPlan plan, boolean last, Random random) {
        Batching batching = new Batching(plan, random);
        neighboursTogether(sets, random).forEach(batching::add);
        if (!batching.plate.isEmpty() && (last || batching.setsOnPlate >= plan.minimumSets())) {
            batching.issue();
        }
        return batching.batches;
    }

    /** How many sets have members in more than one batch. */
    public static int spanning(Collection<List<String>> sets, Map<String, Integer> batchOfPerson) {
        return (int) sets.stream()
                .filter(set -> set.stream()
                                .map(batchOfPerson::get)
                                .filter(Objects::nonNull)
                                .distinct()
                                .count()
                        > 1)
                .count();
    }

    /** The root mean square of each pair's own coefficient of variation. Null without a pair whose mean is not zero. */
    public static @Nullable Double variation(List<double[]> pairs) {
        OptionalDouble mean = pairs.stream()
                .filter(pair -> pair[0] + pair[1] != 0)
                .mapToDouble(pair -> 2 * Math.pow((pair[0] - pair[1]) / (pair[0] + pair[1]), 2))
                .average();
        return mean.isPresent() ? Double.valueOf(Math.sqrt(mean.getAsDouble())) : null;
    }

    /** In random order, but with the sets that share a person one after another. */
    private static List<List<String>> neighboursTogether(Collection<List<String>> sets, Random random) {
        List<List<String>> shuffled = new ArrayList<>(sets);
        Collections.shuffle(shuffled, random);
        Map<String, List<Integer>> setsOfPerson = new HashMap<>();
        IntStream.range(0, shuffled.size())
                .forEach(set -> shuffled.get(set)
                        .forEach(id -> setsOfPerson
                                .computeIfAbsent(id, absent -> new ArrayList<>())
                                .add(set)));
        List<List<String>> ordered = new ArrayList<>();
        BitSet taken = new BitSet();
        Deque<Integer> waiting = new ArrayDeque<>();
        for (int first = 0; first < shuffled.size(); first = taken.nextClearBit(first)) {
            for (waiting.add(first); !waiting.isEmpty(); ) {
                int set = waiting.remove();
                if (!taken.get(set)) {
                    taken.set(set);
                    ordered.add(shuffled.get(set));
                    shuffled.get(set)
                            .forEach(id ->
                                    waiting.addAll(Objects.requireNonNullElse(setsOfPerson.remove(id), List.of())));
                }
            }
        }
        return ordered;
    }

    /** A set that is larger than a plate is shuffled, so that its cases and controls are spread alike. */
    private void add(List<String> set) {
        List<String> members = new ArrayList<>(set.stream().filter(placed::add).toList());
        Collections.shuffle(members, random);
        int room = plan.size() - plan.duplicates();
        if (!members.isEmpty() && members.size() <= room && plate.size() + members.size() > room) {
            issue();
        }
        setsOnPlate += members.isEmpty() ? 0 : 1;
        for (String id : members) {
            plate.add(id);
            if (plate.size() == room) {
                issue();
            }
        }
    }

    private void issue() {
        Collections.shuffle(plate, random);
        List<Specimen> specimens = new ArrayList<>();
        plate.forEach(id -> specimens.add(new Specimen(code(), id, false)));
        plate.stream().limit(plan.duplicates()).forEach(id -> specimens.add(new Specimen(code(), id, true)));
        Collections.shuffle(specimens, random);
        batches.add(specimens);
        plate.clear();
        setsOnPlate = 0;
    }

    private String code() {
        return random.ints(CODE_LENGTH, 0, LETTERS.length())
                .mapToObj(letter -> LETTERS.substring(letter, letter + 1))
                .collect(Collectors.joining());
    }
}
