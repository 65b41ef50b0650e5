package org.countermatch.core.sampling;

import java.util.Comparator;
import java.util.List;
import org.countermatch.core.Moment;
import org.jspecify.annotations.Nullable;

/**
 * A case and its controls.
 *
 * @param id the case's id
 * @param time null if a sets file does not say
 */
public record SampledSet(String id, @Nullable Moment time, List<Member> members) {
    /** By time, then by id. Sets are listed and summed in this order, so results agree to the last bit. */
    public static final Comparator<SampledSet> ORDER = Comparator.comparing(
                    SampledSet::time, Comparator.nullsFirst(Comparator.comparingDouble(Moment::value)))
            .thenComparing(SampledSet::id);

    public SampledSet {
        members = List.copyOf(members);
    }
}
