package org.countermatch.core.sampling.inclusion;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.countermatch.core.Parallel;
import org.countermatch.core.Sorted;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.Runs;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.sampling.pool.Candidate;
import org.countermatch.core.sampling.pool.Nearness;
import org.countermatch.core.sampling.pool.Priorities;
import org.countermatch.core.sampling.pool.RiskSet;
import org.countermatch.core.sampling.pool.SetTimeline;
import org.countermatch.core.sampling.pool.Stratifier;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.variable.Variable;

/**
 * Samuelsen's chances: π = 1 − Π (1 − c / e) over the sets that a person was eligible for, where c controls were drawn from the e
 * others in their stratum. Those sets are runs in order of time, so running sums give each product.
 */
final class RiskSetInclusion extends Inclusion {
    private record Label(List<Object> matched, String stratum) {}

    /** Takes a run of sets in which a person is eligible. */
    private interface Visitor {
        void visit(StratumDraws draws, int first, int beyond);
    }

    /** The sets of one block with the same matching values, and what they drew from each stratum. Under no name is a stratum that gave nobody. */
    private record Group(SetTimeline timeline, Map<String, StratumDraws> strata) {}

    /** One stratum's draws, by set, with running sums over the sets before each. */
    private static final class StratumDraws {
        final double[] logMissed;
        final int[] certain;
        /** How much less likely two people are to be both missed than if they were drawn apart, as a share: c / ((e − 1)(e − c)). */
        final double[] rivalry;

        StratumDraws(int sets) {
            logMissed = new double[sets + 1];
            certain = new int[sets + 1];
            rivalry = new double[sets + 1];
        }

        void set(int set, int controls, int eligible) {
            certain[set + 1] = controls > 0 && controls == eligible ? 1 : 0;
            if (controls > 0 && controls < eligible) {
                logMissed[set + 1] = Math.log1p(-(double) controls / eligible);
                rivalry[set + 1] = controls / ((eligible - 1.0) * (eligible - controls));
            }
        }

        void accumulate() {
            for (int set = 1; set < certain.length; set++) {
                logMissed[set] += logMissed[set - 1];
                certain[set] += certain[set - 1];
                rivalry[set] += rivalry[set - 1];
            }
        }
    }

    private final Map<List<Object>, List<Group>> groups = new LinkedHashMap<>();
    private final double[] times;
    private final List<Variable> variables;
    private final boolean changing;
    private final List<Nearness.ValueAt> calipers;

    RiskSetInclusion(Study study, Cohort people, Horizon horizon, List<SampledSet> inOrder) {
        super(study, people, inOrder);
        variables = design.variables();
        changing = variables.stream().anyMatch(Variable::changes);
        calipers = design.calipers().stream()
                .map(caliper -> Nearness.values(caliper, axis))
                .toList();
        Priorities priorities = new Priorities(requireNonNull(study.seed()));
        List<Map.Entry<RiskSet, SampledSet>> drawn = Parallel.map(
                inOrder,
                set -> Map.entry(
                        RiskSet.of(
                                new Candidate(requireNonNull(axis.followUp(people.rowOf(set.id()))), priorities),
                                study,
                                horizon),
                        set));
        times = RiskSet.times(drawn.stream().map(Map.Entry::getKey).toList());
        drawn.stream()
                .sorted(Comparator.comparingDouble(each -> each.getKey().time()))
                .collect(Collectors.groupingBy(
                        each -> Map.entry(each.getKey().matched(), each.getKey().block()),
                        LinkedHashMap::new,
                        Collectors.toList()))
                .forEach((key, sets) -> groups.computeIfAbsent(key.getKey(), absent -> new ArrayList<>())
                        .add(group(sets)));
    }

    @Override
    double ofNonCase(int row) {
        double[] logMissed = {0};
        forEachRun(row, (draws, first, beyond) -> {
            logMissed[0] += draws.certain[beyond] > draws.certain[first]
                    ? Double.NEGATIVE_INFINITY
                    : draws.logMissed[beyond] - draws.logMissed[first];
        });
        return 0 - Math.expm1(logMissed[0]);
    }

    /**
     * To first order in the rivalries, πᵢⱼ − πᵢπⱼ is −(1 − πᵢ)(1 − πⱼ) × their sum over the sets that the two share, and πᵢⱼ is πᵢπⱼ. The sum
     * over pairs is then one over sets, of the square of a total.
     */
    @Override
    public double[][] covariance(int[] rows, double[][] terms, double[] response) {
        int width = terms.length;
        double[][] covariance = new double[width][width];
        Map<StratumDraws, double[][]> steps = new LinkedHashMap<>();
        for (int i = 0; i < rows.length; i++) {
            int member = i;
            double chance = probability(rows[i]);
            double odds = (1 - chance) / chance;
            double[] ownRivalry = {0};
            if (chance < 1) {
                forEachRun(rows[i], (draws, first, beyond) -> {
                    double[][] step = steps.computeIfAbsent(draws, absent -> new double[width][draws.rivalry.length]);
                    for (int a = 0; a < width; a++) {
                        step[a][first] += odds * terms[a][member];
                        step[a][beyond] -= odds * terms[a][member];
                    }
                    ownRivalry[0] += draws.rivalry[beyond] - draws.rivalry[first];
                });
                addOuter(covariance, (1 - chance) * response[i] + ownRivalry[0] * odds * odds, terms, i);
            }
        }
        steps.forEach((draws, totals) -> {
            for (int set = 0; set + 1 < draws.rivalry.length; set++) {
                addOuter(covariance, draws.rivalry[set] - draws.rivalry[set + 1], totals, set);
                for (double[] total : totals) {
                    total[set + 1] += total[set];
                }
            }
        });
        return covariance;
    }

    private static Group group(List<Map.Entry<RiskSet, SampledSet>> sets) {
        Map<String, StratumDraws> strata = new HashMap<>();
        for (int set = 0; set < sets.size(); set++) {
            List<Member> members = sets.get(set).getValue().members();
            String own = members.get(0).stratum();
            for (Member member : members) {
                int failures = member.stratum().equals(own) ? 1 : 0;
                strata.computeIfAbsent(member.stratum(), absent -> new StratumDraws(sets.size()))
                        .set(set, member.sampled() - failures, member.atRisk() - failures);
            }
        }
        strata.values().forEach(StratumDraws::accumulate);
        strata.put("", new StratumDraws(sets.size()));
        return new Group(new SetTimeline(sets.stream().map(Map.Entry::getKey).toList()), strata);
    }

    private void forEachRun(int row, Visitor visitor) {
        Cohort people = axis.people();
        if (!changing && !people.hasSpells(row)) {
            visit(
                    row,
                    label(variable ->
                            requireNonNull(people.value(row, variable.asColumn().orElseThrow()))),
                    axis.entry(row),
                    axis.exit(row),
                    visitor);
            return;
        }
        FollowUp person = requireNonNull(axis.followUp(row));
        for (FollowUp.Stretch stretch : person.stretches()) {
            Runs.cut(
                    person,
                    variables,
                    times,
                    Sorted.countUpTo(times, stretch.entry()),
                    Sorted.countUpTo(times, stretch.exit()),
                    time -> label(variable -> person.designValueAt(variable, time)),
                    (first, last, label) -> visit(row, label, Math.nextDown(times[first]), times[last], visitor));
        }
    }

    private Label label(Function<Variable, Object> values) {
        Variable by = design.scheme().by();
        return new Label(
                design.match().isEmpty()
                        ? List.of()
                        : design.match().stream().map(values).toList(),
                by == null ? Stratifier.ONLY : stratifier.stratumOf(values.apply(by)));
    }

    private void visit(int row, Label label, double entry, double exit, Visitor visitor) {
        double origin = axis.origin(row);
        double[] values = new double[calipers.size()];
        for (int k = 0; k < values.length; k++) {
            values[k] = calipers.get(k).of(row, exit);
        }
        for (Group group : groups.getOrDefault(label.matched(), List.of())) {
            StratumDraws draws = group.strata().get(label.stratum());
            draws = draws != null ? draws : requireNonNull(group.strata().get(""));
            int beyond = group.timeline().beyond(exit, origin);
            for (int first = group.timeline().first(entry, origin); first < beyond; first++) {
                int end = values.length == 0 ? beyond : first;
                while (end < beyond && isNear(group.timeline().sets.get(end), values)) {
                    end++;
                }
                if (first < end) {
                    visitor.visit(draws, first, end);
                }
                first = end;
            }
        }
    }

    private static boolean isNear(RiskSet riskSet, double[] values) {
        for (int k = 0; k < values.length; k++) {
            if (!riskSet.near().get(k).has(values[k])) {
                return false;
            }
        }
        return true;
    }
}
