package org.countermatch.core.sampling.pool;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.countermatch.core.Sorted;

/**
 * A pool at the times of the sets that are to be drawn from it: how many are at risk at each, and for each slice of those
 * times, who is at risk at all. Sets are best drawn in order of time, since only the latest few slices are kept.
 */
final class TimeSlices {
    private static final int MOST_SLICES = 32;
    private static final int FEWEST_TIMES = 16;
    private static final int KEPT = 2;

    /** Those whose follow-up reaches one of its times. */
    static final class Slice {
        final int number;
        final int[] slots;
        final int[] hashes;
        int size;

        Slice(int number, int capacity) {
            this.number = number;
            slots = new int[capacity + 1];
            hashes = new int[capacity + 1];
        }
    }

    private final Pool pool;
    private final double[] times;
    private final int timesPerSlice;
    private final int[] atRisk;
    /** By time, how many have entered before it, whether or not they have left. */
    private final int[] entered;

    private final AtomicReferenceArray<Slice> recent = new AtomicReferenceArray<>(KEPT);
    private double earliestOrigin = Double.POSITIVE_INFINITY;
    private double latestOrigin = Double.NEGATIVE_INFINITY;

    TimeSlices(Pool pool, double[] times) {
        this.pool = pool;
        this.times = times;
        timesPerSlice = Math.max(FEWEST_TIMES, (times.length + MOST_SLICES - 1) / MOST_SLICES);
        atRisk = new int[times.length + 1];
        entered = new int[times.length + 1];
        Sorted.Counter counter = new Sorted.Counter(times);
        for (int slot = 0; slot < pool.size; slot++) {
            tally(slot, counter);
        }
        for (int time = 1; time < atRisk.length; time++) {
            atRisk[time] += atRisk[time - 1];
            entered[time] += entered[time - 1];
        }
    }

    /** Whether the risk set turns nobody away for their calendar time, so that {@link #atRisk} is its count. */
    boolean admitsEveryOrigin(RiskSet riskSet) {
        return riskSet.earliestOrigin() <= earliestOrigin && latestOrigin <= riskSet.latestOrigin();
    }

    int atRisk(double time) {
        return atRisk[Sorted.countBelow(times, 0, times.length, time)];
    }

    int mostAtRisk() {
        return Math.max(1, Arrays.stream(atRisk).max().orElse(0));
    }

    /** Two threads may both gather the same slice, which does no harm. */
    Slice around(double time) {
        int number = Sorted.countBelow(times, 0, times.length, time) / timesPerSlice;
        Slice slice = recent.get(number % KEPT);
        if (slice == null || slice.number != number) {
            slice = gather(number);
            recent.set(number % KEPT, slice);
        }
        return slice;
    }

    private void tally(int slot, Sorted.Counter counter) {
        int first = counter.upTo(pool.times.entry[slot]);
        int end = counter.upTo(pool.times.exit[slot]);
        entered[first]++;
        atRisk[first]++;
        atRisk[Math.max(first, end)]--;
        earliestOrigin = Math.min(earliestOrigin, pool.times.origin[slot]);
        latestOrigin = Math.max(latestOrigin, pool.times.origin[slot]);
    }

    /** Each slot is written and then kept or not, with no branch, since the answer is unpredictable. */
    @SuppressWarnings("ShortCircuitBoolean")
    private Slice gather(int number) {
        int first = number * timesPerSlice;
        int last = Math.min(times.length, first + timesPerSlice) - 1;
        Slice slice = new Slice(number, atRisk[first] + entered[last] - entered[first]);
        double from = times[first];
        double to = times[last];
        double[] entry = pool.times.entry;
        double[] exit = pool.times.exit;
        int size = 0;
        for (int slot = 0; slot < pool.size; slot++) {
            slice.slots[size] = slot;
            slice.hashes[size] = pool.hashes[slot];
            size += entry[slot] < to & from <= exit[slot] ? 1 : 0;
        }
        slice.size = size;
        return slice;
    }
}
