package org.countermatch.core.sampling.pool;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.Sorted;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.cohort.Runs;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/**
 * Draws a few neighbouring sets whose strata are the quantiles of their own risk sets. Between such sets a cut can move only so far, so most people
 * are in one stratum throughout, and are only counted. The cuts are selected among the rest. The result is that of sorting each risk set.
 */
public final class QuantileSearch {
    /** It balances the pass over the pool against the people who have to be looked at for each set. */
    public static final int SETS_AT_ONCE = 32;

    private final Pool pool;
    private final Roster roster;
    private final Variable by;
    private final int count;

    /** By cut, a value that it is not below. */
    private final double[] floors;

    /** By stratum, the slots of those who are in it in every one of the sets, and their hashes. */
    private final int[][] settled;

    private final int[][] hashes;

    /** The slots of the others who may be in some set. */
    private final int[] open;

    private final IntFunction<FollowUp> people;

    /** By slot, the value that someone has at all these times; NaN if it moves. */
    private final double[] steady;

    /** One set's strata, and the search in each of them. */
    public record Divided(Stratifier stratifier, Map<String, StratumSearch> strata) {}

    /**
     * @param riskSets in order of time
     * @param people by slot
     */
    public QuantileSearch(Pool pool, IntFunction<FollowUp> people, List<RiskSet> riskSets, Variable by, Roster roster) {
        this.pool = pool;
        this.people = people;
        this.roster = roster;
        this.by = by;
        count = roster.stratifier.declared().size();
        steady = new double[pool.size];
        IntStream.Builder others = IntStream.builder();
        int[] throughout = new int[pool.size];
        double[] lows = new double[pool.size];
        double[] highs = new double[pool.size];
        int size = sortOut(riskSets, throughout, lows, highs, others);
        int[] passing = others.build().toArray();
        floors = new double[count - 1];
        double[] ceilings = new double[count - 1];
        double[] low = Arrays.copyOf(lows, size);
        double[] high = Arrays.copyOf(highs, size);
        for (int cut = 0, lowFrom = 0, highFrom = 0; cut < floors.length; cut++) {
            int most = Stratifier.rank(cut + 1, count, size + passing.length);
            int least = most - passing.length;
            floors[cut] = least < 0 ? Double.NEGATIVE_INFINITY : Sorted.select(low, lowFrom, least);
            ceilings[cut] = most >= size ? Double.POSITIVE_INFINITY : Sorted.select(high, highFrom, most);
            lowFrom = Math.max(0, least);
            highFrom = most;
        }
        IntStream.Builder[] strata =
                Stream.generate(IntStream::builder).limit(count + 1L).toArray(IntStream.Builder[]::new);
        for (int i = 0; i < size; i++) {
            int stratum = Sorted.countBelow(ceilings, 0, ceilings.length, lows[i]);
            strata[stratum == floors.length || highs[i] <= floors[stratum] ? stratum : count].add(throughout[i]);
        }
        settled =
                Stream.of(strata).limit(count).map(own -> own.build().toArray()).toArray(int[][]::new);
        hashes = Stream.of(settled)
                .map(own -> Arrays.stream(own).map(slot -> pool.hashes[slot]).toArray())
                .toArray(int[][]::new);
        open = IntStream.concat(Arrays.stream(passing), strata[count].build()).toArray();
    }

    /** Each slot's person, made when first asked for. Two threads may both make one, which does no harm. */
    public static IntFunction<FollowUp> peopleOf(Pool pool, Roster roster) {
        @Nullable FollowUp[] made = new FollowUp[pool.size];
        return slot -> {
            FollowUp person = made[slot];
            if (person == null) {
                person = requireNonNull(roster.axis.followUp(pool.rows[slot]));
                made[slot] = person;
            }
            return person;
        };
    }

    public Divided divide(RiskSet riskSet) {
        int[] slots = Arrays.stream(open)
                .filter(slot -> pool.times.reaches(slot, riskSet)
                        && !(pool.times.exit[slot] == riskSet.time() && roster.failsBefore(pool.rows[slot], riskSet)))
                .toArray();
        double[] values = new double[slots.length];
        Arrays.setAll(
                values, i -> Double.isNaN(steady[slots[i]]) ? valueOf(slots[i], riskSet.time()) : steady[slots[i]]);
        double[] cuts = cuts(values.clone());
        int[] strata = new int[slots.length];
        int[] counts = Stream.of(settled).mapToInt(own -> own.length).toArray();
        for (int i = 0; i < slots.length; i++) {
            strata[i] = Sorted.countBelow(cuts, 0, cuts.length, values[i]);
            counts[strata[i]]++;
        }
        Stratifier stratifier =
                roster.stratifier.cutAt(DoubleStream.of(cuts).boxed().toList());
        Map<String, StratumSearch> searches = new HashMap<>();
        IntStream.range(0, count)
                .filter(own -> counts[own] > 0)
                .forEach(own -> searches.put(stratifier.declared().get(own), (set, caseRow, order, lottery) -> {
                    IntConsumer offer = slot -> {
                        long priority = order.priority(pool.hashes[slot]);
                        if (priority <= lottery.bar()) {
                            pool.offer(slot, priority, set, caseRow, roster, lottery);
                        }
                    };
                    lottery.count(counts[own]);
                    HashScan.search(
                            hashes[own],
                            hashes[own].length,
                            counts[own],
                            order,
                            lottery,
                            i -> offer.accept(settled[own][i]));
                    for (int i = 0; i < slots.length; i++) {
                        if (strata[i] == own) {
                            offer.accept(slots[i]);
                        }
                    }
                }));
        return new Divided(stratifier, searches);
    }

    /** Those who are settled below a cut are at or below its floor, so they only shift its rank among the open values. */
    private double[] cuts(double[] values) {
        int total =
                values.length + Stream.of(settled).mapToInt(own -> own.length).sum();
        double[] cuts = floors.clone();
        for (int cut = 0, below = 0; cut < cuts.length; cut++) {
            below += settled[cut].length;
            int rank = Stratifier.rank(cut + 1, count, total) - below;
            cuts[cut] = rank < 0 ? floors[cut] : Math.max(floors[cut], Sorted.select(values, 0, rank));
        }
        return cuts;
    }

    /** Lists those who are in all the sets with a value between two that are known, and returns how many. The others who may be in some are added. */
    private int sortOut(
            List<RiskSet> riskSets, int[] throughout, double[] lows, double[] highs, IntStream.Builder others) {
        double first = riskSets.get(0).time();
        double last = riskSets.get(riskSets.size() - 1).time();
        DoubleSummaryStatistics earliest = new DoubleSummaryStatistics();
        DoubleSummaryStatistics latest = new DoubleSummaryStatistics();
        riskSets.forEach(riskSet -> {
            earliest.accept(riskSet.earliestOrigin());
            latest.accept(riskSet.latestOrigin());
        });
        Timetable times = pool.times;
        List<Variable> watched = List.of(by);
        boolean changes = by.changes() && first < last;
        int size = 0;
        for (int slot = 0; slot < pool.size; slot++) {
            double origin = times.origin[slot];
            if (times.entry[slot] >= last
                    || times.exit[slot] < first
                    || origin < earliest.getMin()
                    || origin > latest.getMax()) {
                continue;
            }
            boolean inAll = times.entry[slot] < first
                    && last < times.exit[slot]
                    && earliest.getMax() <= origin
                    && origin <= latest.getMin();
            FollowUp person = people.apply(slot);
            boolean oneWay =
                    (inAll || person.spells().isEmpty()) && (!changes || Runs.inOnePhase(person, watched, first, last));
            double start = oneWay ? valueOf(slot, first) : Double.NaN;
            double end = oneWay && changes ? valueOf(slot, last) : start;
            steady[slot] = start == end ? start : Double.NaN;
            if (inAll && oneWay) {
                throughout[size] = slot;
                lows[size] = Math.min(start, end);
                highs[size++] = Math.max(start, end);
            } else {
                others.add(slot);
            }
        }
        return size;
    }

    private double valueOf(int slot, double time) {
        return (Double) people.apply(slot).designValueAt(by, time);
    }
}
