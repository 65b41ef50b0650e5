package org.countermatch.core.sampling;

import java.util.Map;
import java.util.TreeMap;
import org.countermatch.core.Words;

/**
 * One stratum of a set, as its rows describe it.
 *
 * @param atRisk with {@code sampled}, 0 if the rows do not say
 */
public record StratumCounts(String stratum, int atRisk, int sampled, int rows, int cases) {

    /** Refuses a set in which the rows of a stratum contradict each other. */
    public static Map<String, StratumCounts> of(SampledSet set) {
        Map<String, StratumCounts> strata = new TreeMap<>();
        for (Member member : set.members()) {
            StratumCounts one =
                    new StratumCounts(member.stratum(), member.atRisk(), member.sampled(), 1, member.isCase() ? 1 : 0);
            strata.merge(member.stratum(), one, (sum, next) -> {
                set.require(
                        sum.atRisk == next.atRisk && sum.sampled == next.sampled,
                        () -> "the rows of " + sum.name() + " disagree on atRisk or sampled");
                return new StratumCounts(sum.stratum, sum.atRisk, sum.sampled, sum.rows + 1, sum.cases + next.cases);
            });
        }
        for (StratumCounts counts : strata.values()) {
            set.require(
                    counts.sampled == 0 || counts.rows <= counts.sampled,
                    () -> counts.name() + " has "
                            + (counts.cases > counts.sampled ? counts.cases + " cases" : counts.rows + " rows")
                            + ", but sampled is " + counts.sampled);
        }
        return strata;
    }

    /** A set's strata, for a likelihood that depends on the counts and on every row being there. */
    public static Map<String, StratumCounts> complete(SampledSet set) {
        Map<String, StratumCounts> strata = of(set);
        for (StratumCounts counts : strata.values()) {
            set.require(counts.sampled > 0, () -> "the design needs stratum, atRisk and sampled");
            set.require(
                    counts.rows == counts.sampled,
                    () -> counts.name() + " has " + counts.rows + " rows, but sampled is " + counts.sampled
                            + "; keep the rows of members who were not measured");
        }
        return strata;
    }

    /** Refuses the set unless the stratum gave the planned number, or everyone if it has fewer. */
    public void expect(SampledSet set, long planned) {
        set.require(
                sampled == Math.min(planned, atRisk),
                () -> name() + " has sampled " + sampled + ", but the design takes " + Math.min(planned, atRisk)
                        + " of its " + atRisk + " for " + Words.count(set.cases(), "case", "cases"));
    }

    private String name() {
        return stratum.isEmpty() ? "it" : "stratum " + Words.quote(stratum);
    }
}
