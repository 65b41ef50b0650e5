package org.countermatch.core.sampling;

import java.util.Arrays;
import java.util.stream.Stream;

/** People who share their fixed matching values and their fixed stratum, laid out in arrays to be scanned. */
final class Pool {
    private Candidate[] candidates = new Candidate[2];
    private double[] entry = new double[2];
    private double[] exit = new double[2];
    private double[] origin = new double[2];
    private int[] hash = new int[2];
    private int size;

    void add(Candidate candidate) {
        if (size == candidates.length) {
            int capacity = size + size / 2;
            candidates = Arrays.copyOf(candidates, capacity);
            entry = Arrays.copyOf(entry, capacity);
            exit = Arrays.copyOf(exit, capacity);
            origin = Arrays.copyOf(origin, capacity);
            hash = Arrays.copyOf(hash, capacity);
        }
        place(candidate, size++);
    }

    void remove(Candidate candidate) {
        place(candidates[--size], candidate.slot);
    }

    boolean isEmpty() {
        return size == 0;
    }

    Stream<Candidate> candidates() {
        return Arrays.stream(candidates, 0, size);
    }

    /**
     * Counts everyone whom the risk set admits into the lottery, and offers it all of them but the case. The risk set
     * must match on fixed variables only, which the pool has settled already.
     */
    void scan(RiskSet riskSet, String caseId, Priorities.Order order, Lottery lottery) {
        double time = riskSet.time();
        double earliest = riskSet.earliestOrigin();
        double latest = riskSet.latestOrigin();
        boolean orderedTies = riskSet.failureRank() != null;
        long bar = lottery.bar();
        int atRisk = 0;
        for (int i = 0; i < size; i++) {
            // Whether someone is at risk is unpredictable, so it is counted without a branch.
            int inside = (entry[i] < time ? 1 : 0)
                    & (time <= exit[i] ? 1 : 0)
                    & (earliest <= origin[i] ? 1 : 0)
                    & (origin[i] <= latest ? 1 : 0);
            atRisk += inside;
            if (orderedTies && exit[i] == time && inside != 0 && !riskSet.admits(candidates[i])) {
                atRisk--;
            } else if (order.priority(hash[i]) <= bar
                    && inside != 0
                    && !candidates[i].id().equals(caseId)) {
                lottery.offer(candidates[i]);
                bar = lottery.bar();
            }
        }
        lottery.count(atRisk);
    }

    private void place(Candidate candidate, int slot) {
        candidate.slot = slot;
        candidates[slot] = candidate;
        entry[slot] = candidate.followUp.entry();
        exit[slot] = candidate.followUp.exit();
        origin[slot] = candidate.followUp.origin();
        hash[slot] = candidate.hash;
    }
}
