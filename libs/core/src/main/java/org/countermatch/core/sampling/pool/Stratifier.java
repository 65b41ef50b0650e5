package org.countermatch.core.sampling.pool;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.study.design.Scheme;
import org.countermatch.core.study.design.Strata;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/** Puts people into a design's strata, and says how many members each gives. Simple sampling has one stratum. */
public final class Stratifier {
    public static final String ONLY = "0";

    private final @Nullable Variable by;
    private final Strata strata;
    private final List<String> labels;
    private final List<Integer> perStratum;

    private Stratifier(@Nullable Variable by, Strata strata, List<Integer> perStratum) {
        this.by = by;
        this.strata = strata;
        labels = strata.labels();
        this.perStratum = perStratum;
    }

    public static Stratifier of(Scheme scheme) {
        return new Stratifier(scheme.by(), scheme.strata(), scheme.membersPerCase());
    }

    /** Whether each person is in one stratum for good. */
    boolean fixed() {
        return (by == null || (!by.changes() && !by.measured()))
                && (strata instanceof Strata.Levels || strata instanceof Strata.Cuts);
    }

    /** Whether one person's stratum depends on who else is at risk. */
    public boolean relative() {
        return strata instanceof Strata.RiskSetQuantiles;
    }

    /** The strata of one risk set, whose people are listed only if the cuts depend on them. */
    public Stratifier within(Supplier<Stream<Candidate>> riskSet, double time) {
        if (by == null || !relative()) {
            return this;
        }
        Variable variable = by;
        double[] values = riskSet.get()
                .mapToDouble(candidate -> (Double) candidate.followUp.designValueAt(variable, time))
                .toArray();
        return cutAt(quantiles(values, strata.count()));
    }

    Stratifier cutAt(List<Double> cuts) {
        return new Stratifier(by, new Strata.Cuts(cuts), perStratum);
    }

    /** Null while a measured variable is still to be asked for. */
    public @Nullable String stratumIfKnown(Candidate candidate, double time) {
        return by != null && by.measured() && !by.collected(candidate.followUp.data())
                ? null
                : stratum(candidate, time);
    }

    public String stratum(Candidate candidate, double time) {
        return stratum(candidate.followUp, time);
    }

    public String stratum(FollowUp person, double time) {
        return by == null ? ONLY : stratumOf(person.designValueAt(by, time));
    }

    /** Of a value of the strata's variable. */
    public String stratumOf(Object value) {
        if (!(strata instanceof Strata.Cuts intervals)) {
            return (String) value;
        }
        int index = 0;
        while (index < intervals.cuts().size()
                && (Double) value > intervals.cuts().get(index)) {
            index++;
        }
        return labels.get(index);
    }

    /** The members planned from a stratum, the case included. */
    public int planned(String stratum) {
        return strata.pick(perStratum, stratum);
    }

    /** The strata that the design names. Empty where they are whatever levels the data holds. */
    List<String> declared() {
        return labels;
    }

    /** Cut j of k is the smallest value with at least j / k of the values at or below it: type 1 in R's quantile(). */
    static List<Double> quantiles(double[] values, int count) {
        double[] sorted = values.clone();
        Arrays.sort(sorted);
        return IntStream.range(1, count)
                .mapToObj(j -> sorted[rank(j, count, sorted.length)])
                .toList();
    }

    /** The place of cut j of k among so many values, from 0. */
    static int rank(int j, int count, int values) {
        return (int) (((long) j * values + count - 1) / count) - 1;
    }
}
