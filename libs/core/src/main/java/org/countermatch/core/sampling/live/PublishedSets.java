package org.countermatch.core.sampling.live;

import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.countermatch.core.Index;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.jspecify.annotations.Nullable;

/** The sets as they were last published, and who is in them or was asked for them. */
public final class PublishedSets {
    private final Cohort people;
    private final Map<String, SampledSet> sets = new HashMap<>();
    private final Index<String> setsThatAsked = new Index<>(new HashMap<>());
    /** By row, how many sets have the person. */
    private int[] places = new int[0];
    /** By row, how many open sets have the person. */
    private final Map<Integer, Integer> openPlaces = new HashMap<>();
    /** Made at the first correction, which an offline run never has. */
    private @Nullable Index<String> setsOfMember;

    public PublishedSets(Cohort people) {
        this.people = people;
    }

    public Collection<SampledSet> sets() {
        return sets.values();
    }

    boolean hasMember(int row) {
        return row < places.length && places[row] > 0;
    }

    /** Whether someone is in a set whose draw has ended. */
    boolean hasSettledMember(int row) {
        return hasMember(row) && places[row] > openPlaces.getOrDefault(row, 0);
    }

    public Set<String> setsOf(int row) {
        if (!hasMember(row)) {
            return Set.of();
        }
        if (setsOfMember == null) {
            Index<String> index = new Index<>(new HashMap<>());
            sets.forEach((id, set) -> set.members().forEach(member -> index.link(member.id(), id)));
            setsOfMember = index;
        }
        return setsOfMember.get(people.id(row));
    }

    boolean wasAsked(int row) {
        return !setsThatAsked.keys().isEmpty()
                && !setsThatAsked.get(people.id(row)).isEmpty();
    }

    public @Nullable SampledSet set(String id) {
        return sets.get(id);
    }

    /** Replaces a set, or with null withdraws it. Returns the one before. */
    public @Nullable SampledSet put(String id, @Nullable SampledSet after) {
        SampledSet before = after == null ? sets.remove(id) : sets.put(id, after);
        places = people.size() <= places.length ? places : Arrays.copyOf(places, people.size() + places.length / 8);
        for (Member member : before == null ? List.<Member>of() : before.members()) {
            places[people.rowOf(member.id())]--;
            if (setsOfMember != null) {
                setsOfMember.unlink(member.id(), id);
            }
        }
        for (Member member : after == null ? List.<Member>of() : after.members()) {
            places[people.rowOf(member.id())]++;
            if (setsOfMember != null) {
                setsOfMember.link(member.id(), id);
            }
        }
        countOpen(before, -1);
        countOpen(after, 1);
        return before;
    }

    private void countOpen(@Nullable SampledSet set, int sign) {
        if (set != null && set.open()) {
            set.members()
                    .forEach(member ->
                            openPlaces.merge(people.rowOf(member.id()), sign, (a, b) -> a + b == 0 ? null : a + b));
        }
    }

    /** Returns the people for whom that changed. */
    public Set<String> ask(String set, List<String> before, List<String> after) {
        before.forEach(person -> setsThatAsked.unlink(person, set));
        after.forEach(person -> setsThatAsked.link(person, set));
        Set<String> changed = new HashSet<>(before);
        after.forEach(person -> {
            if (!changed.remove(person)) {
                changed.add(person);
            }
        });
        return changed;
    }
}
