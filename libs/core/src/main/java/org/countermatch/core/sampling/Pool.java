package org.countermatch.core.sampling;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.cohort.FollowUp;
import org.jspecify.annotations.Nullable;

/**
 * People who share their fixed matching values and their fixed stratum, laid out in arrays. One draw scans them. A pool that
 * is drawn from again and again without changing, as in a backfill, builds indexes that give the same result sooner.
 */
final class Pool {
    private static final int FEWEST_INDEXED = 2000;
    private static final int DRAWS_BEFORE_INDEXING = 32;

    private record Indexes(RiskCounts counts, @Nullable HashProbe probe) {}

    private final Roster roster;
    private final Timetable times = new Timetable();
    private final Map<Double, List<Candidate>> failures = new HashMap<>();
    private final AtomicInteger drawsSinceChange = new AtomicInteger();
    private volatile @Nullable Indexes indexes;
    private int[] rows = new int[2];
    private int[] stretches = new int[2];
    private int[] hashes = new int[2];
    private int size;

    Pool(Roster roster) {
        this.roster = roster;
    }

    /** Adds one stretch of a person's follow-up, and returns its slot. */
    int add(int row, Candidate candidate, int stretch) {
        changed();
        if (size == rows.length) {
            int capacity = size + size / 2;
            rows = Arrays.copyOf(rows, capacity);
            stretches = Arrays.copyOf(stretches, capacity);
            hashes = Arrays.copyOf(hashes, capacity);
            times.resize(capacity);
        }
        FollowUp followUp = candidate.followUp;
        rows[size] = row;
        hashes[size] = candidate.hash;
        stretches[size] = stretch;
        FollowUp.Stretch span = followUp.stretches().get(stretch);
        times.set(size, span.entry(), span.exit(), followUp.origin());
        if (followUp.failed() && span.entry() < span.exit() && span.exit() == followUp.exit()) {
            failures.computeIfAbsent(key(followUp.exit()), time -> new ArrayList<>(1))
                    .add(candidate);
        }
        return size++;
    }

    /** The last stretch takes the slot. */
    void remove(int slot, Candidate candidate) {
        changed();
        failures.computeIfPresent(key(candidate.followUp.exit()), (time, tied) -> {
            tied.removeIf(each -> each.id().equals(candidate.id()));
            return tied.isEmpty() ? null : tied;
        });
        size--;
        rows[slot] = rows[size];
        hashes[slot] = hashes[size];
        times.set(slot, times.entry[size], times.exit[size], times.origin[size]);
        stretches[slot] = stretches[size];
        roster.place(rows[slot], stretches[slot], slot);
    }

    boolean isEmpty() {
        return size == 0;
    }

    /** Everyone whom the risk set admits. */
    Stream<Candidate> admitted(RiskSet riskSet) {
        return IntStream.range(0, size)
                .filter(slot -> times.reaches(slot, riskSet))
                .mapToObj(slot -> roster.candidateAt(rows[slot]))
                .filter(riskSet::admits);
    }

    /**
     * Counts everyone whom the risk set admits into the lottery, and fills its places from all of them but the case. The
     * risk set must match on fixed variables only, which the pool has settled already.
     */
    void draw(RiskSet riskSet, String caseId, Priorities.Order order, Lottery lottery) {
        Indexes built = indexes();
        int atRisk =
                built == null ? times.count(0, size, riskSet) : built.counts().count(riskSet);
        for (Candidate tied : failures.getOrDefault(key(riskSet.time()), List.of())) {
            atRisk -= riskSet.spans(tied.followUp) && riskSet.follows(tied) ? 1 : 0;
        }
        lottery.count(atRisk);
        if (atRisk == 0) {
            return;
        }
        IntConsumer offer = slot -> {
            if (times.reaches(slot, riskSet)
                    && !roster.id(rows[slot]).equals(caseId)
                    && !(times.exit[slot] == riskSet.time()
                            && roster.isCaseAt(rows[slot])
                            && riskSet.follows(roster.candidateAt(rows[slot])))) {
                lottery.offer(roster.id(rows[slot]), order.priority(hashes[slot]));
            }
        };
        HashProbe probe = built == null ? null : built.probe();
        if (probe != null && HashProbe.pays(lottery.places(), atRisk, size)) {
            probe.search(order, lottery, offer);
        } else {
            HashScan.search(hashes, size, atRisk, order, lottery, offer);
        }
    }

    /** One thread builds them, while the others go on scanning. */
    private @Nullable Indexes indexes() {
        if (size >= FEWEST_INDEXED && indexes == null && drawsSinceChange.incrementAndGet() == DRAWS_BEFORE_INDEXING) {
            indexes = new Indexes(
                    new RiskCounts(times, size), HashProbe.pays(1, size, size) ? new HashProbe(hashes, size) : null);
        }
        return indexes;
    }

    private void changed() {
        if (drawsSinceChange.get() > 0) {
            drawsSinceChange.set(0);
            indexes = null;
        }
    }

    /** Adding zero turns -0 into 0. */
    private static Double key(double time) {
        return time + 0.0;
    }
}
