package org.countermatch.core.sampling.pool;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Stretches of follow-up that share their matching values and their stratum, laid out in arrays. Each has a slot. */
public final class Pool {
    final Timetable times = new Timetable();
    int[] rows = new int[2];
    int[] hashes = new int[2];
    public int size;

    private final Map<Double, List<Candidate>> failures = new HashMap<>();

    /** Returns the slot. */
    int add(int row, int hash, double entry, double exit, double origin) {
        if (size == rows.length) {
            reserve(size + size / 2);
        }
        rows[size] = row;
        hashes[size] = hash;
        times.set(size, entry, exit, origin);
        return size++;
    }

    void reserve(int capacity) {
        if (capacity > rows.length) {
            rows = Arrays.copyOf(rows, capacity);
            hashes = Arrays.copyOf(hashes, capacity);
            times.resize(capacity);
        }
    }

    /** The last stretch takes the slot. */
    void remove(int slot) {
        size--;
        rows[slot] = rows[size];
        hashes[slot] = hashes[size];
        times.set(slot, times.entry[size], times.exit[size], times.origin[size]);
    }

    /** Of a case whose last stretch is here. */
    void addFailure(Candidate failure) {
        failures.computeIfAbsent(key(failure.followUp.exit()), time -> new ArrayList<>(1))
                .add(failure);
    }

    void removeFailure(Candidate failure) {
        failures.computeIfPresent(key(failure.followUp.exit()), (time, tied) -> {
            tied.removeIf(each -> each.id().equals(failure.id()));
            return tied.isEmpty() ? null : tied;
        });
    }

    /** How many of those whom a risk set would admit fail at its time, and are taken to fail before its case. */
    int failingBefore(RiskSet riskSet) {
        int count = 0;
        for (Candidate tied : failures.getOrDefault(key(riskSet.time()), List.of())) {
            count += riskSet.spans(tied.followUp) && riskSet.follows(tied) && riskSet.isNear(tied.followUp) ? 1 : 0;
        }
        return count;
    }

    /** Offers someone who reaches the risk set to its lottery, unless they are its case or fail before it. */
    void offer(int slot, long priority, RiskSet riskSet, int caseRow, Roster roster, Lottery lottery) {
        int row = rows[slot];
        if (row != caseRow && !(times.exit[slot] == riskSet.time() && roster.failsBefore(row, riskSet))) {
            lottery.offer(roster.id(row), priority);
        }
    }

    /** The rows of those whose follow-up reaches the risk set. */
    IntStream reaching(RiskSet riskSet) {
        return IntStream.range(0, size)
                .filter(slot -> times.reaches(slot, riskSet))
                .map(slot -> rows[slot]);
    }

    /** Adding zero turns -0 into 0. */
    private static Double key(double time) {
        return time + 0.0;
    }
}
