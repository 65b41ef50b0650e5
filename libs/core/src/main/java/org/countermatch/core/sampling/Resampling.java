package org.countermatch.core.sampling;

import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * What one update did to a sample.
 *
 * @param revised the sets that are new or differ in any way
 * @param withdrawn the ids of the sets that are gone
 */
public record Resampling(List<SampledSet> revised, List<String> withdrawn, List<SetChange> changes) {

    /** How many controls are no longer in a set that goes on. One who only moved to another stratum of it is not counted. */
    public long replacedControls() {
        Set<List<String>> joined = changes.stream()
                .filter(change -> change.kind() == SetChange.Kind.JOINED)
                .map(Resampling::place)
                .collect(Collectors.toSet());
        Set<String> gone = Set.copyOf(withdrawn);
        return changes.stream()
                .filter(change -> change.kind() == SetChange.Kind.LEFT
                        && !gone.contains(change.set())
                        && !joined.contains(place(change)))
                .count();
    }

    private static List<String> place(SetChange change) {
        return List.of(change.set(), String.valueOf(change.person()));
    }
}
