package org.countermatch.core.sampling.pool;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.countermatch.core.Sorted;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.cohort.Runs;
import org.countermatch.core.study.variable.Variable;

/**
 * Pools for some sets whose strata or matching change with time. Everyone's follow-up is cut into runs of those sets' times
 * over which they do not, so the draws then cost what they would with fixed variables.
 */
public final class ChangingPools {
    private static final int PEOPLE_AT_ONCE = 1 << 13;
    private static final int PEOPLE_PER_TASK = 1 << 8;

    private record Label(List<Object> matched, String stratum) {}

    private record Run(Label label, int slot, double entry, double exit) {}

    private final Roster roster;
    private final List<Variable> variables;
    private final List<Variable> match;
    private final double[] times;
    private final Map<List<Object>, Map<String, Pool>> pools = new HashMap<>();

    /** The risk sets share the fixed matching values of the pools that they are cut from. */
    public ChangingPools(Collection<Pool> fixed, List<RiskSet> riskSets, List<Variable> variables, Roster roster) {
        this.roster = roster;
        this.variables = variables;
        match = riskSets.get(0).match();
        times = RiskSet.times(riskSets);
        riskSets.forEach(riskSet -> pools.computeIfAbsent(riskSet.matched(), key -> new HashMap<>()));
        for (Pool pool : fixed) {
            for (int start = 0; start < pool.size; start += PEOPLE_AT_ONCE) {
                int from = start;
                int to = Math.min(pool.size, start + PEOPLE_AT_ONCE);
                IntStream.range(0, (to - from + PEOPLE_PER_TASK - 1) / PEOPLE_PER_TASK)
                        .parallel()
                        .mapToObj(task -> cut(
                                pool, from + task * PEOPLE_PER_TASK, Math.min(to, from + (task + 1) * PEOPLE_PER_TASK)))
                        .toList()
                        .forEach(runs -> runs.forEach(run -> file(pool, run)));
            }
        }
    }

    /** By stratum. */
    public Map<String, Pool> matching(List<Object> matched) {
        return requireNonNull(pools.get(matched));
    }

    private List<Run> cut(Pool pool, int fromSlot, int toSlot) {
        List<Run> runs = new ArrayList<>();
        for (int each = fromSlot; each < toSlot; each++) {
            int slot = each;
            int from = Sorted.countUpTo(times, pool.times.entry[slot]);
            int to = Sorted.countUpTo(times, pool.times.exit[slot]);
            if (from < to) {
                FollowUp person = requireNonNull(roster.axis.followUp(pool.rows[slot]));
                int start = runs.size();
                Runs.cut(person, variables, times, from, to, time -> label(person, time), (first, last, label) -> {
                    boolean goesOn = runs.size() > start
                            && runs.get(runs.size() - 1).label().equals(label);
                    double entry = goesOn ? runs.remove(runs.size() - 1).entry() : Math.nextDown(times[first]);
                    runs.add(new Run(label, slot, entry, times[last]));
                });
            }
        }
        return runs;
    }

    private Label label(FollowUp person, double time) {
        return new Label(RiskSet.matched(match, person, time), roster.stratifier.stratum(person, time));
    }

    private void file(Pool from, Run run) {
        Map<String, Pool> strata = pools.get(run.label().matched());
        if (strata != null) {
            Pool pool = strata.computeIfAbsent(run.label().stratum(), stratum -> new Pool());
            int row = from.rows[run.slot()];
            pool.add(row, from.hashes[run.slot()], run.entry(), run.exit(), from.times.origin[run.slot()]);
            Candidate failure = roster.caseAt(row);
            if (failure != null && failure.followUp.exit() == run.exit()) {
                pool.addFailure(failure);
            }
        }
    }
}
