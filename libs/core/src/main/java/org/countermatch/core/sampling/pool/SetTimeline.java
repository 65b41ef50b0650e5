package org.countermatch.core.sampling.pool;

import java.util.List;
import org.countermatch.core.Sorted;

/** Risk sets of one calendar block in order of time. The limits on origin fall as time goes on, so each stretch of follow-up reaches one run of them. */
public final class SetTimeline {
    public final List<RiskSet> sets;
    private final Sorted.Counter times;
    /** With their signs changed, so that they rise. */
    private final double[] earliest;

    private final double[] latest;

    public SetTimeline(List<RiskSet> inOrder) {
        sets = inOrder;
        times = new Sorted.Counter(inOrder.stream().mapToDouble(RiskSet::time).toArray());
        earliest = inOrder.stream().mapToDouble(set -> -set.earliestOrigin()).toArray();
        latest = inOrder.stream().mapToDouble(set -> -set.latestOrigin()).toArray();
    }

    /** The first set that a stretch reaches. */
    public int first(double entry, double origin) {
        return Math.max(
                times.upTo(entry),
                -origin <= earliest[0] ? 0 : Sorted.countBelow(earliest, 0, earliest.length, -origin));
    }

    /** The one after the last. It is not above the first if there is none. */
    public int beyond(double exit, double origin) {
        return Math.min(
                times.upTo(exit),
                latest[latest.length - 1] <= -origin ? latest.length : Sorted.countUpTo(latest, -origin));
    }
}
