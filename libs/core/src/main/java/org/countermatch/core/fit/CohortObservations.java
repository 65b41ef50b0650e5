package org.countermatch.core.fit;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.Decimals;
import org.countermatch.core.Moment;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.CalendarBlock;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.sampling.Priorities;
import org.countermatch.core.study.Design;
import org.countermatch.core.study.Model;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.Ties;
import org.countermatch.core.study.Variable;
import org.jspecify.annotations.Nullable;

/**
 * A whole cohort, cut into rows over which a person's values and stratum stay the same. With fixed variables that is one
 * row a person. With changing ones, each person is looked at once for every failure time in their follow-up.
 */
final class CohortObservations implements Observations {
    private static final int MOST_ROWS = 20_000_000;

    private record Stratum(
            Map<String, Object> matched, @Nullable CalendarBlock block) {}

    /** A time at which cases of one stratum fail together; with random ties, one case. */
    private record Failure(Stratum stratum, Moment reported) {}

    /** A stratum's instants: their times in order, and the number of the first among all instants. */
    private static final class Timeline {
        final int offset;
        final double[] times;

        Timeline(int offset, double[] times) {
            this.offset = offset;
            this.times = times;
        }
    }

    private final Study study;
    private final Design design;
    private final List<Variable> variables;
    private final List<String> needed;
    private final List<Failure> instants = new ArrayList<>();
    private final Map<String, Integer> instantOfCase = new HashMap<>();
    private final Map<Stratum, Timeline> timelines = new HashMap<>();
    private final List<Map<String, Object>> rows = new ArrayList<>();
    private final IntStream.Builder firsts = IntStream.builder();
    private final IntStream.Builder lasts = IntStream.builder();
    private final IntStream.Builder failsAt = IntStream.builder();
    private final Set<String> incomplete = new HashSet<>();
    private final Map<String, Integer> leftOut = new TreeMap<>();
    private final CoxLikelihood likelihood;
    private final int sets;

    CohortObservations(Study study, Model model, Collection<Person> people, Horizon horizon) {
        this.study = study;
        design = study.design();
        variables = model.variables();
        needed = variables.stream().map(Variable::name).toList();
        List<FollowUp> cohort = people.stream()
                .flatMap(person -> Stream.ofNullable(FollowUp.of(person, study.timescale())))
                .filter(FollowUp::hasTimeAtRisk)
                .sorted(Comparator.comparing(FollowUp::id))
                .toList();
        List<FollowUp> cases = cohort.stream()
                .filter(each -> each.failed() && horizon.covers(each, design))
                .toList();
        sets = cases.size();
        placeInstants(cases);
        double[] times =
                cases.stream().mapToDouble(FollowUp::exit).sorted().distinct().toArray();
        boolean changing = design.periodYears() > 0
                || !Stream.concat(variables.stream(), design.match().stream())
                        .allMatch(Variable.Fixed.class::isInstance);
        cohort.forEach(person -> cut(person, times, horizon, changing));
        int[] failing = failsAt.build().toArray();
        likelihood = new CoxLikelihood(
                new Spans(firsts.build().toArray(), lasts.build().toArray(), instants.size()),
                failing,
                instants.size(),
                design.ties() == Ties.EFRON);
        leftOut.put(
                CASE_NOT_MEASURED,
                sets
                        - (int) Arrays.stream(failing)
                                .filter(instant -> instant >= 0)
                                .count());
        leftOut.put(NO_POSSIBLE_CONTROL, likelihood.loneFailures());
        leftOut.values().removeIf(count -> count == 0);
    }

    @Override
    public List<Map<String, Object>> rows() {
        return rows;
    }

    @Override
    public Likelihood likelihood() {
        return likelihood;
    }

    @Override
    public int sets() {
        return sets;
    }

    @Override
    public Map<String, Integer> leftOut() {
        return leftOut;
    }

    @Override
    public List<String> warnings() {
        return incomplete.isEmpty()
                ? List.of()
                : List.of(Words.count(incomplete.size(), "person was", "people were")
                        + " left out while a value was missing.");
    }

    @Override
    public List<HazardStep> hazard(ModelMatrix matrix, RiskModel model, double[] theta) {
        return likelihood.hazard(
                requireNonNull(model.risks(theta)),
                instant -> instants.get(instant).stratum().matched(),
                instant -> instants.get(instant).reported());
    }

    private void placeInstants(List<FollowUp> cases) {
        boolean random = design.ties() == Ties.RANDOM;
        Comparator<FollowUp> order = Comparator.comparingDouble(FollowUp::exit);
        if (random) {
            Priorities priorities = new Priorities(requireNonNull(study.seed(), "random ties need a seed"));
            order = order.thenComparing(failure -> priorities.failureRank(failure.id()));
        }
        Map<Stratum, List<FollowUp>> byStratum = cases.stream()
                .sorted(order)
                .collect(Collectors.groupingBy(
                        failure -> stratum(failure, failure.exit()), LinkedHashMap::new, Collectors.toList()));
        byStratum.forEach((stratum, failures) -> {
            int offset = instants.size();
            DoubleStream.Builder times = DoubleStream.builder();
            double previous = Double.NaN;
            for (FollowUp failure : failures) {
                if (random || failure.exit() != previous) {
                    instants.add(new Failure(stratum, failure.failureTime(study.timescale())));
                    times.add(failure.exit());
                }
                previous = failure.exit();
                instantOfCase.put(failure.id(), instants.size() - 1);
            }
            timelines.put(stratum, new Timeline(offset, times.build().toArray()));
        });
    }

    private void cut(FollowUp person, double[] times, Horizon horizon, boolean changing) {
        double exit = Math.min(person.exit(), Decimals.subtract(horizon.limit(), person.origin()));
        int end = countUpTo(times, exit);
        int from = countUpTo(times, person.entry());
        while (from < end) {
            Stratum stratum = stratum(person, times[from]);
            Map<String, Object> values = valuesAt(person, times[from]);
            int to = changing ? from + 1 : end;
            while (to < end
                    && values.equals(valuesAt(person, times[to]))
                    && stratum.equals(stratum(person, times[to]))) {
                to++;
            }
            add(person, values, timelines.get(stratum), times[from], times[to - 1]);
            from = to;
        }
    }

    private void add(FollowUp person, Map<String, Object> values, @Nullable Timeline timeline, double from, double to) {
        if (timeline == null) {
            return;
        }
        int first = timeline.offset + countUpTo(timeline.times, Math.nextDown(from));
        int last = timeline.offset + countUpTo(timeline.times, to) - 1;
        if (first > last) {
            return;
        }
        if (!values.keySet().containsAll(needed)) {
            incomplete.add(person.id());
            return;
        }
        if (rows.size() == MOST_ROWS) {
            throw new UnfitModelException("The cohort makes more than 20 million rows. Use a sampled design.");
        }
        int own = to == person.exit() ? instantOfCase.getOrDefault(person.id(), -1) : -1;
        rows.add(values);
        firsts.add(first);
        lasts.add(own >= 0 ? own - 1 : last);
        failsAt.add(own);
    }

    private Map<String, Object> valuesAt(FollowUp person, double time) {
        // The subject's own map serves where it can, so that a large cohort is not copied.
        return variables.stream().allMatch(variable -> variable instanceof Variable.Fixed && !variable.measured())
                ? person.subject().values()
                : person.valuesAt(variables, time);
    }

    private Stratum stratum(FollowUp person, double time) {
        CalendarBlock block = null;
        if (design.periodYears() > 0) {
            boolean dates = person.person().times().anyMatch(Moment::date);
            block = CalendarBlock.around(new Moment(Decimals.add(person.origin(), time), dates), design.periodYears());
        }
        return new Stratum(
                design.match().isEmpty()
                        ? Map.of()
                        : HazardStep.stratum(design.match(), person.valuesAt(design.match(), time)),
                block);
    }

    /** How many of the sorted times are at most the limit. */
    private static int countUpTo(double[] times, double limit) {
        int low = 0;
        int high = times.length;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (times[middle] <= limit) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }
}
