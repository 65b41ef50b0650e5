package org.countermatch.core.sampling;

import java.util.List;
import java.util.function.IntConsumer;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** Draws some sets from a pool that does not change meanwhile. For a few it scans, and for many it first builds indexes that give the same result. */
final class PoolSearch {
    private static final int FEWEST_PEOPLE = 2000;
    private static final int FEWEST_SETS = 32;

    private final Pool pool;
    private final Roster roster;
    private final ToIntFunction<RiskSet> counts;
    private final @Nullable HashProbe probe;
    private final @Nullable TimeSlices slices;

    PoolSearch(Pool pool, List<RiskSet> riskSets, Roster roster) {
        this.pool = pool;
        this.roster = roster;
        if (pool.size < FEWEST_PEOPLE || riskSets.size() < FEWEST_SETS) {
            counts = riskSet -> pool.times.count(0, pool.size, riskSet);
            probe = null;
            slices = null;
            return;
        }
        TimeSlices sliced = new TimeSlices(pool, RiskSet.times(riskSets));
        slices = sliced;
        counts = riskSets.stream().allMatch(slices::admitsEveryOrigin)
                ? riskSet -> sliced.atRisk(riskSet.time())
                : new RiskCounts(pool.times, pool.size)::count;
        probe = HashProbe.pays(1, slices.mostAtRisk(), slices.mostAtRisk())
                ? new HashProbe(pool.hashes, pool.size)
                : null;
    }

    /** Counts everyone whom the risk set admits into the lottery, and fills its places from all of them but the case. */
    void draw(RiskSet riskSet, int caseRow, Priorities.Order order, Lottery lottery) {
        int atRisk = counts.applyAsInt(riskSet);
        for (Candidate tied : pool.failuresAt(riskSet.time())) {
            atRisk -= riskSet.spans(tied.followUp) && riskSet.follows(tied) ? 1 : 0;
        }
        lottery.count(atRisk);
        if (atRisk == 0) {
            return;
        }
        IntConsumer offer = slot -> {
            long priority = order.priority(pool.hashes[slot]);
            if (priority <= lottery.bar() && pool.times.reaches(slot, riskSet)) {
                int row = pool.rows[slot];
                if (row != caseRow && !(pool.times.exit[slot] == riskSet.time() && roster.failsBefore(row, riskSet))) {
                    lottery.offer(roster.id(row), priority);
                }
            }
        };
        if (probe != null && HashProbe.pays(lottery.places(), atRisk, atRisk)) {
            probe.search(order, lottery, offer);
        } else if (slices != null) {
            TimeSlices.Slice slice = slices.around(riskSet.time());
            HashScan.search(
                    slice.hashes, slice.size, atRisk, order, lottery, place -> offer.accept(slice.slots[place]));
        } else {
            HashScan.search(pool.hashes, pool.size, atRisk, order, lottery, offer);
        }
    }
}
