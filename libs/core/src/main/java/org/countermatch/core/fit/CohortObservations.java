package org.countermatch.core.fit;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.Decimals;
import org.countermatch.core.Moment;
import org.countermatch.core.Sorted;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.CalendarBlock;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.cohort.FractionalTimes;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.MergedTimes;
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

    private final boolean changing;
    private final List<Failure> instants = new ArrayList<>();
    private final Map<String, Integer> instantOfCase = new HashMap<>();
    private final Map<Stratum, Timeline> timelines = new HashMap<>();

    /** The rows' values, where they change. Otherwise they are read from the cohort, so that it is not copied. */
    private final List<Map<String, Object>> changingValues = new ArrayList<>();

    private final boolean spells;

    private final IntStream.Builder persons = IntStream.builder();
    private final IntStream.Builder firsts = IntStream.builder();
    private final IntStream.Builder lasts = IntStream.builder();
    private final IntStream.Builder failsAt = IntStream.builder();
    private final BitSet incomplete = new BitSet();
    private final Map<String, Integer> leftOut = new TreeMap<>();
    private final CoxLikelihood likelihood;
    private final int sets;
    private final Rows rows;

    CohortObservations(Study study, Model model, Collection<Person> everyone, Horizon horizon) {
        this.study = study;
        design = study.design();
        variables = model.variables();
        Cohort cohort = everyone instanceof Cohort columns ? columns : Cohort.copyOf(everyone);

        changing = design.periodYears() > 0
                || !Stream.concat(variables.stream(), design.match().stream())
                        .allMatch(Variable.Fixed.class::isInstance);
        spells = cohort.hasSpells();
        MergedTimes merged = new FractionalTimes(study, cohort).merged();
        int[] order = cohort.rowsById();
        List<FollowUp> cases = Arrays.stream(order)
                .filter(cohort::hasEvent)
                .mapToObj(row -> requireNonNull(FollowUp.of(cohort.get(row), study.timescale(), merged)))
                .filter(each -> each.failed() && horizon.covers(each, design))
                .toList();
        sets = cases.size();
        placeInstants(cases);
        double[] times =
                cases.stream().mapToDouble(FollowUp::exit).sorted().distinct().toArray();
        for (int row : order) {
            FollowUp person = FollowUp.of(cohort.get(row), study.timescale(), merged);
            if (person != null && person.hasTimeAtRisk()) {
                person.stretches().forEach(stretch -> cut(row, person, stretch, times, horizon));
            }
        }
        int[] personOfRow = persons.build().toArray();
        rows = changing || spells
                ? Rows.of(changingValues)
                : new Rows(
                        personOfRow.length,
                        (row, variable) -> cohort.value(personOfRow[row], (Variable.Fixed) variable));
        likelihood = new CoxLikelihood(
                new Spans(firsts.build().toArray(), lasts.build().toArray(), instants.size()),
                failsAt.build().toArray(),
                instants.size(),
                design.ties() == Ties.EFRON);
        leftOut.put(CASE_NOT_MEASURED, sets - likelihood.failures());
        leftOut.put(NO_POSSIBLE_CONTROL, likelihood.loneFailures());
        leftOut.values().removeIf(count -> count == 0);
    }

    @Override
    public Rows rows() {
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
                : List.of(Words.count(incomplete.cardinality(), "person was", "people were")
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

    private void cut(int row, FollowUp person, FollowUp.Stretch stretch, double[] times, Horizon horizon) {
        double limit = Decimals.subtract(horizon.limit(), person.origin());
        double exit = Math.min(stretch.exit(), limit + person.times().slack(limit));
        if (!changing) {
            if (add(row, person, timelines.get(stratum(person, exit)), Math.nextUp(stretch.entry()), exit) && spells) {
                changingValues.add(person.valuesAt(variables, exit));
            }
            return;
        }
        int end = Sorted.countUpTo(times, exit);
        int from = Sorted.countUpTo(times, stretch.entry());
        while (from < end) {
            Stratum stratum = stratum(person, times[from]);
            Map<String, Object> values = person.valuesAt(variables, times[from]);
            int to = from + 1;
            while (to < end
                    && values.equals(person.valuesAt(variables, times[to]))
                    && stratum.equals(stratum(person, times[to]))) {
                to++;
            }
            if (add(row, person, timelines.get(stratum), times[from], times[to - 1])) {
                changingValues.add(values);
            }
            if (changingValues.size() > MOST_ROWS) {
                throw new UnfitModelException("The cohort makes more than 20 million rows. Use a sampled design.");
            }
            from = to;
        }
    }

    /** Returns whether that makes a row: it has to reach an instant, and have every value. */
    private boolean add(int row, FollowUp person, @Nullable Timeline timeline, double from, double to) {
        if (timeline == null) {
            return false;
        }
        int first = timeline.offset + Sorted.countBelow(timeline.times, 0, timeline.times.length, from);
        int last = timeline.offset + Sorted.countUpTo(timeline.times, to) - 1;
        if (first > last) {
            return false;
        }
        for (Variable variable : variables) {
            if (person.valueAt(variable, from) == null) {
                incomplete.set(row);
                return false;
            }
        }
        int own = person.failed() && to == person.exit() ? instantOfCase.getOrDefault(person.id(), -1) : -1;
        persons.add(row);
        firsts.add(first);
        lasts.add(own >= 0 ? own - 1 : last);
        failsAt.add(own);
        return true;
    }

    private Stratum stratum(FollowUp person, double time) {
        CalendarBlock block = null;
        if (design.periodYears() > 0) {
            boolean dates = person.person().times().anyMatch(Moment::date);
            block = CalendarBlock.around(
                    new Moment(
                            Decimals.add(person.origin(), time) + person.times().slack(time), dates),
                    design.periodYears());
        }
        return new Stratum(
                design.match().isEmpty()
                        ? Map.of()
                        : HazardStep.stratum(design.match(), person.valuesAt(design.match(), time)),
                block);
    }
}
