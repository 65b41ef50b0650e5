package org.countermatch.core.sampling;

import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Moment;
import org.countermatch.core.Words;
import org.jspecify.annotations.Nullable;

/**
 * Cases and their controls.
 *
 * @param id the case's id; with many cases, the base, or the time and the matching values
 * @param time null for a study base, or if a sets file does not say
 * @param open whether the draw still waits for people's strata. An open set has no weights, and is not fitted
 */
public record SampledSet(String id, @Nullable Moment time, List<Member> members, boolean open) {
    /** By time, then by id. Sets are listed and summed in this order, so results agree to the last bit. */
    public static final Comparator<SampledSet> ORDER = Comparator.comparing(
                    SampledSet::time, Comparator.nullsFirst(Comparator.comparingDouble(Moment::value)))
            .thenComparing(SampledSet::id);

    public SampledSet {
        members = List.copyOf(members);
    }

    public SampledSet(String id, @Nullable Moment time, List<Member> members) {
        this(id, time, members, false);
    }

    public int cases() {
        int cases = 0;
        for (Member member : members) {
            cases += member.isCase() ? 1 : 0;
        }
        return cases;
    }

    public SampledSet withMembers(List<Member> others) {
        return new SampledSet(id, time, others, open);
    }

    /** Refuses a set that contradicts itself or its design. */
    public void require(boolean holds, Supplier<String> otherwise) {
        if (!holds) {
            throw new InvalidInputException("set " + Words.quote(id) + ": " + otherwise.get());
        }
    }
}
