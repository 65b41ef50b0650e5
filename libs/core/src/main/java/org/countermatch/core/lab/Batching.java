package org.countermatch.core.lab;

import static java.util.Objects.requireNonNull;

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
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.study.BatchPlan;
import org.countermatch.core.study.Study;
import org.jspecify.annotations.Nullable;

/**
 * Puts the people who are still to be measured on plates. A set stays on one, so that a plate's error cancels within it. When a set gains a
 * member, those who have been assayed go on the new plate too, as bridges, and their new results take the place of the earlier ones.
 */
public final class Batching {
    /** With no vowel, so that no code is a word, and no digit, so that no spreadsheet takes one for a number or a date. */
    private static final String LETTERS = "BCDFGHJKLMNPQRSTVWXZ";

    private static final int CODE_LENGTH = 12;

    private final AssayProgress progress;
    private final BatchPlan plan;
    private final int room;
    private final boolean last;
    private final Random random;
    private final List<List<Specimen>> batches = new ArrayList<>();
    private final Set<String> placed = new HashSet<>();

    private Batching(AssayProgress progress, BatchPlan plan, boolean last, Random random) {
        this.progress = progress;
        this.plan = plan;
        this.last = last;
        this.random = random;
        room = plan.size() - plan.duplicates();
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
     * @param last whether to issue all who wait, since no more will come
     * @param random has to be one that the lab cannot repeat
     */
    public static List<List<Specimen>> next(
            Study study, AssayProgress progress, BatchPlan plan, boolean last, Random random) {
        Batching batching = new Batching(progress, plan, last, random);
        if (study.hasDesign() && !study.design().scheme().drawsSets()) {
            batching.spread(progress.sets().stream().flatMap(List::stream).toList(), !last);
        } else {
            Map<Boolean, List<List<Donor>>> fitting =
                    progress.sets().stream().collect(Collectors.partitioningBy(set -> set.size() <= batching.room));
            batching.keepTogether(requireNonNull(fitting.get(true)));
            requireNonNull(fitting.get(false)).forEach(set -> batching.spread(set, false));
        }
        return batching.batches;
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

    private void keepTogether(List<List<Donor>> sets) {
        List<String> plate = new ArrayList<>();
        int setsOnPlate = 0;
        for (List<String> set : neighboursTogether(toAssay(sets), random)) {
            List<String> members = set.stream().filter(placed::add).toList();
            if (plate.size() + members.size() > room) {
                issue(plate);
                plate = new ArrayList<>();
                setsOnPlate = 0;
            }
            plate.addAll(members);
            setsOnPlate += members.isEmpty() ? 0 : 1;
        }
        if (!plate.isEmpty() && (last || plate.size() == room || setsOnPlate >= plan.minimumSets())) {
            issue(plate);
        } else {
            plate.forEach(placed::remove);
        }
    }

    /**
     * Of each set that needs a plate, those who go on it. A new set whose member was assayed for another gets no bridge: that befalls
     * cases and controls alike, whereas a bridge would take the member away from the other set, in which they can only be a control.
     */
    private List<List<String>> toAssay(List<List<Donor>> sets) {
        Predicate<List<Donor>> waits = set -> set.stream().anyMatch(member -> progress.waits(member.id()));
        List<List<Donor>> begun = sets.stream()
                .filter(set -> plan.bridges() && set.stream().anyMatch(progress::assayedForOwnSet))
                .toList();
        List<List<Donor>> toppedUp = begun.stream().filter(waits).toList();
        // Where the design has grown, so have the sets whose new members are all in other sets too.
        List<List<Donor>> again =
                2 * toppedUp.size() > begun.size() && begun.size() >= plan.minimumSets() ? sets : toppedUp;
        Set<String> bridged = again.stream()
                .flatMap(List::stream)
                .filter(progress::hasSpecimen)
                .map(Donor::id)
                .collect(Collectors.toSet());
        return Stream.concat(again.stream(), sets.stream().filter(waits))
                .distinct()
                .map(set -> set.stream()
                        .map(Donor::id)
                        .filter(id -> progress.waits(id) || bridged.contains(id))
                        .toList())
                .toList();
    }

    /** Deals out those of a large sample who are due, in turn, over as few plates as will hold them. */
    private void spread(List<Donor> sample, boolean holdBack) {
        List<Donor> free =
                sample.stream().filter(donor -> !placed.contains(donor.id())).toList();
        CaseShare share = new CaseShare(
                free.stream().filter(donor -> progress.waits(donor.id())).toList(),
                free.stream()
                        .filter(progress::assayedForOwnSet)
                        .filter(progress::hasSpecimen)
                        .toList(),
                random);
        List<String> chosen = holdBack ? share.due(plan.expectedCases(), plan.bridges()) : share.all(plan.bridges());
        if (!last && chosen.size() < Math.min(room, plan.minimumSets())) {
            return;
        }
        placed.addAll(chosen);
        int plates = (chosen.size() + room - 1) / room;
        // The first to be dealt to get a case more, so they must not be the first to be assayed.
        List<Integer> order = new ArrayList<>(IntStream.range(0, plates).boxed().toList());
        Collections.shuffle(order, random);
        for (int plate : order) {
            issue(IntStream.iterate(plate, place -> place < chosen.size(), place -> place + plates)
                    .mapToObj(chosen::get)
                    .toList());
        }
    }

    private void issue(List<String> people) {
        List<String> plate = new ArrayList<>(people);
        Collections.shuffle(plate, random);
        List<Specimen> specimens = new ArrayList<>();
        plate.forEach(id -> specimens.add(new Specimen(code(), id, false)));
        plate.stream().limit(plan.duplicates()).forEach(id -> specimens.add(new Specimen(code(), id, true)));
        Collections.shuffle(specimens, random);
        batches.add(specimens);
    }

    private String code() {
        return random.ints(CODE_LENGTH, 0, LETTERS.length())
                .mapToObj(letter -> LETTERS.substring(letter, letter + 1))
                .collect(Collectors.joining());
    }
}
