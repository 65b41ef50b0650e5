package org.countermatch.core.sampling.pool;

import java.util.Arrays;

/** When each person of a pool is at risk, by slot. */
final class Timetable {
    double[] entry = new double[2];
    double[] exit = new double[2];
    double[] origin = new double[2];

    void resize(int capacity) {
        entry = Arrays.copyOf(entry, capacity);
        exit = Arrays.copyOf(exit, capacity);
        origin = Arrays.copyOf(origin, capacity);
    }

    void set(int slot, double from, double to, double zero) {
        entry[slot] = from;
        exit[slot] = to;
        origin[slot] = zero;
    }

    boolean reaches(int slot, RiskSet riskSet) {
        return riskSet.spans(entry[slot], exit[slot], origin[slot]);
    }

    /** How many of the slots in a range reach the risk set. */
    int count(int from, int to, RiskSet riskSet) {
        int count = 0;
        for (int slot = from; slot < to; slot++) {
            count += reaches(slot, riskSet) ? 1 : 0;
        }
        return count;
    }
}
