package org.countermatch.core.sampling.pool;

import java.util.Arrays;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.Parallel;
import org.countermatch.core.Sorted;
import org.jspecify.annotations.Nullable;

/**
 * Draws sets with calipers from a pool. For many sets it sorts the pool by the narrowest caliper, so that each set's candidates lie
 * side by side. A sweep through time then counts them all without visiting them: with a Fenwick tree for one caliper, and {@link BoxCounts} for more.
 */
public final class CaliperSearch implements StratumSearch {
    private final Pool pool;
    private final Roster roster;
    /** By caliper and slot. */
    private final double[][] values;
    /** The caliper that the places are sorted by; −1 if they are not. */
    private final int sortedBy;

    private final double[] keys;
    /** By place. */
    private final int[] slots;

    private final int[] hashes;

    /** By slot. Null where there is one caliper, or no sweep. */
    private final @Nullable BoxCounts boxes;

    private final IdentityHashMap<RiskSet, Integer> counts;
    private final @Nullable HashProbe probe;

    /** The risk sets are in order of time. */
    public CaliperSearch(Pool pool, List<RiskSet> riskSets, Roster roster) {
        this.pool = pool;
        this.roster = roster;
        values = riskSets.get(0).near().stream()
                .map(near -> Nearness.values(near.caliper(), roster.axis))
                .map(value -> IntStream.range(0, pool.size)
                        .mapToDouble(slot -> value.of(pool.rows[slot], pool.times.exit[slot]) + 0.0)
                        .toArray())
                .toArray(double[][]::new);
        Nearness[] typical = riskSets.get(riskSets.size() / 2).near().toArray(Nearness[]::new);
        sortedBy = riskSets.size() < PoolSearch.FEWEST_SETS
                ? -1
                : IntStream.range(0, values.length)
                        .boxed()
                        .min(Comparator.comparingLong(k ->
                                Arrays.stream(values[k]).filter(typical[k]::has).count()))
                        .orElseThrow();
        keys = sortedBy < 0
                ? new double[0]
                : Arrays.stream(values[sortedBy]).sorted().toArray();
        slots = new int[pool.size];
        int[] taken = new int[keys.length];
        for (int slot = 0; slot < pool.size; slot++) {
            int place = sortedBy < 0 ? slot : Sorted.countBelow(keys, 0, keys.length, values[sortedBy][slot]);
            slots[sortedBy < 0 ? place : place + taken[place]++] = slot;
        }
        hashes = Arrays.stream(slots).map(slot -> pool.hashes[slot]).toArray();
        boxes = sortedBy < 0 || values.length == 1
                ? null
                : new BoxCounts(
                        values,
                        Stream.of(typical).mapToDouble(Nearness::distance).toArray());
        counts = swept(riskSets);
        probe = counts.entrySet().stream()
                        .anyMatch(set -> set.getValue() > 0
                                && HashProbe.pays(1, set.getValue(), to(set.getKey()) - from(set.getKey())))
                ? new HashProbe(pool.hashes, pool.size)
                : null;
    }

    @Override
    public void draw(RiskSet riskSet, int caseRow, Priorities.Order order, Lottery lottery) {
        int from = from(riskSet);
        int to = to(riskSet);
        int atRisk = atRisk(riskSet, counts);
        lottery.count(atRisk);
        IntConsumer offer = slot -> {
            long priority = order.priority(pool.hashes[slot]);
            if (priority <= lottery.bar() && admits(slot, riskSet)) {
                pool.offer(slot, priority, riskSet, caseRow, roster, lottery);
            }
        };
        if (atRisk > 0 && probe != null && HashProbe.pays(lottery.places(), atRisk, to - from)) {
            probe.search(order, lottery, offer);
        } else if (atRisk > 0) {
            HashScan.search(hashes, from, to, atRisk, order, lottery, place -> offer.accept(slots[place]));
        }
    }

    /** Counts this pool's people into draws that are in order of time. */
    public void count(List<ReverseDraw> draws) {
        IdentityHashMap<RiskSet, Integer> swept =
                swept(draws.stream().map(draw -> draw.riskSet).toList());
        Parallel.forEach(draws.size(), i -> draws.get(i).count(atRisk(draws.get(i).riskSet, swept)));
    }

    private int atRisk(RiskSet riskSet, IdentityHashMap<RiskSet, Integer> swept) {
        Integer known = swept.get(riskSet);
        return (known != null
                        ? known
                        : (int) IntStream.range(from(riskSet), to(riskSet))
                                .filter(place -> admits(slots[place], riskSet))
                                .count())
                - pool.failingBefore(riskSet);
    }

    /** Empty where a sweep does not serve. */
    private IdentityHashMap<RiskSet, Integer> swept(List<RiskSet> inOrder) {
        IdentityHashMap<RiskSet, Integer> swept = new IdentityHashMap<>();
        if (sortedBy >= 0) {
            inOrder.stream()
                    .collect(Collectors.groupingBy(RiskSet::block))
                    .values()
                    .forEach(block -> sweep(new SetTimeline(block), swept));
        }
        return swept;
    }

    private int from(RiskSet riskSet) {
        return sortedBy < 0
                ? 0
                : Sorted.countBelow(
                        keys, 0, keys.length, riskSet.near().get(sortedBy).low());
    }

    private int to(RiskSet riskSet) {
        return sortedBy < 0
                ? pool.size
                : Sorted.countUpTo(keys, riskSet.near().get(sortedBy).high());
    }

    private boolean admits(int slot, RiskSet riskSet) {
        for (int k = 0; k < values.length; k++) {
            if (!riskSet.near().get(k).has(values[k][slot])) {
                return false;
            }
        }
        return pool.times.reaches(slot, riskSet);
    }

    private void sweep(SetTimeline timeline, IdentityHashMap<RiskSet, Integer> swept) {
        // For each set, a chain of the places that come in or go out there: twice the place, and one more for going
        // out.
        int[] heads = new int[timeline.sets.size() + 1];
        int[] next = new int[2 * slots.length];
        Arrays.fill(heads, -1);
        for (int place = 0; place < slots.length; place++) {
            int slot = slots[place];
            int first = timeline.first(pool.times.entry[slot], pool.times.origin[slot]);
            int beyond = timeline.beyond(pool.times.exit[slot], pool.times.origin[slot]);
            if (first < beyond) {
                next[2 * place] = heads[first];
                heads[first] = 2 * place;
                next[2 * place + 1] = heads[beyond];
                heads[beyond] = 2 * place + 1;
            }
        }
        int[] tree = new int[slots.length + 1];
        // The turn after the last set takes everyone out again.
        for (int set = 0; set <= timeline.sets.size(); set++) {
            for (int link = heads[set]; link >= 0; link = next[link]) {
                if (boxes != null) {
                    boxes.set(slots[link / 2], link % 2 == 0);
                }
                for (int node = link / 2 + 1; boxes == null && node < tree.length; node += node & -node) {
                    tree[node] += link % 2 == 0 ? 1 : -1;
                }
            }
            if (set < timeline.sets.size()) {
                RiskSet riskSet = timeline.sets.get(set);
                swept.put(
                        riskSet,
                        boxes != null
                                ? boxes.count(riskSet.near())
                                : below(tree, to(riskSet)) - below(tree, from(riskSet)));
            }
        }
    }

    private static int below(int[] tree, int place) {
        int count = 0;
        for (int node = place; node > 0; node -= node & -node) {
            count += tree[node];
        }
        return count;
    }
}
