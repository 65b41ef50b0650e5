package org.countermatch.core.sampling.pool;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.countermatch.core.Sorted;

/**
 * Counts who is at risk without visiting everyone. People are banded by origin. Of a band that lies within a risk set's
 * range of origins, those at risk are the entries before its time less the exits before it. Only the two bands at the ends of
 * that range are scanned, and where everyone has one origin there is one band.
 */
final class RiskCounts {
    /** A band has about this many times the root of the pool's size, which balances the searches against the scans. */
    private static final int BAND = 8;

    private static final int ORIGINS_SAMPLED = 1 << 14;

    private final Timetable banded = new Timetable();
    private final double[] entries;
    private final double[] exits;
    private final int[] starts;
    private final double[] earliest;
    private final double[] latest;

    RiskCounts(Timetable people, int size) {
        double[] edges = edges(people.origin, size);
        int[] bands = new int[size];
        starts = new int[edges.length + 2];
        for (int slot = 0; slot < size; slot++) {
            bands[slot] = Sorted.countBelow(edges, 0, edges.length, people.origin[slot]);
            starts[bands[slot] + 1]++;
        }
        Arrays.parallelPrefix(starts, Integer::sum);
        earliest = new double[edges.length + 1];
        latest = new double[edges.length + 1];
        Arrays.fill(earliest, Double.POSITIVE_INFINITY);
        Arrays.fill(latest, Double.NEGATIVE_INFINITY);
        entries = new double[size];
        exits = new double[size];
        int[] next = starts.clone();
        for (int slot = 0; slot < size; slot++) {
            int band = bands[slot];
            earliest[band] = Math.min(earliest[band], people.origin[slot]);
            latest[band] = Math.max(latest[band], people.origin[slot]);
            entries[next[band]] = people.entry[slot];
            exits[next[band]++] = Math.max(people.entry[slot], people.exit[slot]);
        }
        // With one origin no band is ever scanned.
        if (earliest[0] < latest[0] || starts[1] < size) {
            banded.resize(size);
            next = starts.clone();
            for (int slot = 0; slot < size; slot++) {
                banded.set(next[bands[slot]]++, people.entry[slot], people.exit[slot], people.origin[slot]);
            }
        }
        for (int band = 0; band <= edges.length; band++) {
            Arrays.sort(entries, starts[band], starts[band + 1]);
            Arrays.sort(exits, starts[band], starts[band + 1]);
        }
    }

    int count(RiskSet riskSet) {
        int count = 0;
        for (int band = 0; band < earliest.length; band++) {
            int from = starts[band];
            int to = starts[band + 1];
            if (riskSet.earliestOrigin() <= earliest[band] && latest[band] <= riskSet.latestOrigin()) {
                count += Sorted.countBelow(entries, from, to, riskSet.time())
                        - Sorted.countBelow(exits, from, to, riskSet.time());
            } else if (riskSet.earliestOrigin() <= latest[band] && earliest[band] <= riskSet.latestOrigin()) {
                count += banded.count(from, to, riskSet);
            }
        }
        return count;
    }

    /** Quantiles of a sample of the origins. Any edges give the right counts. */
    private static double[] edges(double[] origins, int size) {
        int step = 1 + size / ORIGINS_SAMPLED;
        double[] sample = IntStream.range(0, size / step)
                .mapToDouble(i -> origins[i * step])
                .sorted()
                .toArray();
        int bands = 1 + (int) Math.sqrt(size) / BAND;
        return IntStream.range(1, bands)
                .mapToDouble(band -> sample[band * sample.length / bands])
                .distinct()
                .toArray();
    }
}
