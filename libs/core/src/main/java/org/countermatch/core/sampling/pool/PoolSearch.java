package org.countermatch.core.sampling.pool;

import java.util.List;
import java.util.function.IntConsumer;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** Draws some sets from a pool that does not change meanwhile. For a few it scans, and for many it first builds indexes that give the same result. */
public final class PoolSearch implements StratumSearch {
    private static final int FEWEST_PEOPLE = 2000;
    static final int FEWEST_SETS = 32;

    private final Pool pool;
    private final Roster roster;
    private final ToIntFunction<RiskSet> counts;
    private final @Nullable HashProbe probe;
    private final @Nullable TimeSlices slices;

    public PoolSearch(Pool pool, List<RiskSet> riskSets, Roster roster) {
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

    @Override
    public void draw(RiskSet riskSet, int caseRow, Priorities.Order order, Lottery lottery) {
        int atRisk = counts.applyAsInt(riskSet);
        atRisk -= pool.failingBefore(riskSet);
        lottery.count(atRisk);
        if (atRisk == 0) {
            return;
        }
        IntConsumer offer = slot -> {
            long priority = order.priority(pool.hashes[slot]);
            if (priority <= lottery.bar() && pool.times.reaches(slot, riskSet)) {
                pool.offer(slot, priority, riskSet, caseRow, roster, lottery);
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
