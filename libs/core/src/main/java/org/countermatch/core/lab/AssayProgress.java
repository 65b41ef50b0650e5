package org.countermatch.core.lab;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** How far the lab has come with a study's sets. */
public final class AssayProgress {
    /** The batch of those who were measured in none. */
    public static final int ELSEWHERE = 0;

    private final List<List<Donor>> sets;
    private final Map<String, Integer> batchOfPerson;
    private final Set<String> exhausted;
    private final Map<String, Integer> setsOfPerson = new HashMap<>();

    /**
     * The state before the next batches.
     *
     * @param sets each one's members, less those of whom there is neither a value nor a specimen to be had
     * @param batchOfPerson the batch that gave a person's value, or is to. Someone who has none is waiting
     * @param exhausted those who have a value, but no specimen left for a bridge
     */
    public AssayProgress(List<List<Donor>> sets, Map<String, Integer> batchOfPerson, Set<String> exhausted) {
        this.exhausted = Set.copyOf(exhausted);
        this.sets = List.copyOf(sets);
        this.batchOfPerson = Map.copyOf(batchOfPerson);
        sets.forEach(set -> set.forEach(donor -> setsOfPerson.merge(donor.id(), 1, Integer::sum)));
    }

    /** With some batches more, whose numbers follow the given one. */
    public AssayProgress after(int latest, List<List<Specimen>> batches) {
        Map<String, Integer> later = new HashMap<>(batchOfPerson);
        for (int i = 0; i < batches.size(); i++) {
            for (Specimen specimen : batches.get(i)) {
                later.put(specimen.id(), latest + i + 1);
            }
        }
        return new AssayProgress(sets, later, exhausted);
    }

    /** How many sets have values from more than one batch. */
    public int setsSpanningBatches() {
        return (int) sets.stream()
                .filter(set -> set.stream()
                                .map(donor -> batchOfPerson.get(donor.id()))
                                .filter(Objects::nonNull)
                                .distinct()
                                .count()
                        > 1)
                .count();
    }

    public int peopleWaiting() {
        return (int) setsOfPerson.keySet().stream().filter(this::waits).count();
    }

    List<List<Donor>> sets() {
        return sets;
    }

    boolean waits(String id) {
        return !batchOfPerson.containsKey(id);
    }

    boolean hasSpecimen(Donor member) {
        return !exhausted.contains(member.id());
    }

    /** Whether a member has been to the lab for the sake of their set, since they are in no other. */
    boolean assayedForOwnSet(Donor member) {
        return !waits(member.id()) && setsOfPerson.getOrDefault(member.id(), 0) == 1;
    }
}
