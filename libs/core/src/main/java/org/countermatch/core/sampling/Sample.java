package org.countermatch.core.sampling;

import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The sets as they were last published, and who is in them or was asked for them. */
final class Sample {
    private final Map<String, SampledSet> sets = new HashMap<>();
    private final Index<String> setsOfMember = new Index<>(new HashMap<>());
    private final Index<String> setsThatAsked = new Index<>(new HashMap<>());

    Collection<SampledSet> sets() {
        return sets.values();
    }

    Set<String> setsOf(String person) {
        return setsOfMember.get(person);
    }

    boolean wasAsked(String person) {
        return !setsThatAsked.get(person).isEmpty();
    }

    @Nullable
    SampledSet set(String id) {
        return sets.get(id);
    }

    /** Replaces a set, or with null withdraws it. Returns the one before. */
    @Nullable
    SampledSet put(String id, @Nullable SampledSet after) {
        SampledSet before = after == null ? sets.remove(id) : sets.put(id, after);
        if (before != null) {
            before.members().forEach(member -> setsOfMember.unlink(member.id(), id));
        }
        if (after != null) {
            after.members().forEach(member -> setsOfMember.link(member.id(), id));
        }
        return before;
    }

    /** Returns the people for whom that changed. */
    Set<String> ask(String set, List<String> before, List<String> after) {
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
