package org.countermatch.core.fit.data;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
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
import org.countermatch.core.Job;
import org.countermatch.core.Moment;
import org.countermatch.core.Sorted;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.CalendarBlock;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.Runs;
import org.countermatch.core.cohort.TimeAxis;
import org.countermatch.core.cohort.ValueColumn;
import org.countermatch.core.cohort.ValueColumns;
import org.countermatch.core.fit.UnfitModelException;
import org.countermatch.core.fit.likelihood.CoxLikelihood;
import org.countermatch.core.fit.likelihood.HazardStep;
import org.countermatch.core.fit.matrix.Rows;
import org.countermatch.core.sampling.Footprint;
import org.countermatch.core.sampling.pool.Priorities;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.design.Design;
import org.countermatch.core.study.design.Ties;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.model.Term;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/**
 * Some or all of a cohort, cut into rows over which a person's values and stratum stay the same. With fixed variables that is one
 * row a person. With changing ones it is one for each run of failure times between two changes.
 */
public final class CohortRows {
    private static final int MOST_ROWS = 20_000_000;
    private static final int MOST_TIMED_ROWS = 3_000_000;

    private record Stratum(
            Map<String, Object> matched, @Nullable CalendarBlock block) {}

    /** A time at which cases of one stratum fail together; with random ties, one case. */
    private record Failure(Stratum stratum, Moment reported) {}

    /** What has to stay the same within a row. The values are in the order of the variables. */
    private record State(Stratum stratum, List<@Nullable Object> values) {}

    /** A stratum's instants: their times in order, and the number of the first among all instants. */
    private static final class Timeline {
        final int offset;
        final Sorted.Counter times;

        Timeline(int offset, double[] times) {
            this.offset = offset;
            this.times = new Sorted.Counter(times);
        }

        int firstFrom(double time) {
            return offset + times.upTo(Math.nextDown(time));
        }

        int lastUpTo(double time) {
            return offset + times.upTo(time) - 1;
        }
    }

    private final Study study;
    private final Design design;
    private final List<Variable> variables;

    /** How many of the people are cases of the model. */
    final int cases;

    private final boolean changing;
    private final List<Failure> instants = new ArrayList<>();
    private final Map<String, Integer> instantOfCase = new HashMap<>();
    private final Map<Stratum, Timeline> timelines = new HashMap<>();

    /** The rows' values, where they change. Otherwise they are read from the cohort, so that it is not copied. */
    private final ValueColumns changingValues = new ValueColumns();

    private int changingRows;

    private final boolean spells;

    /** Whether the model reads the time, so that a person has a row for each instant. */
    private final boolean timed;

    private final DoubleStream.Builder rowTimes = DoubleStream.builder();

    public final SpanRows spans;
    private final BitSet incomplete = new BitSet();
    private final Ties ties;

    final Rows rows;

    /**
     * Cuts the people's follow-up.
     *
     * @param order the people, in an order that owes nothing to how they came
     * @param variables those that a row has to have
     */
    public CohortRows(Study study, Model model, List<Variable> variables, TimeAxis axis, int[] order, Horizon horizon) {
        this.study = study;
        this.variables = variables;
        design = study.design();
        ties = model.estimation().needsCohort() ? Ties.BRESLOW : design.ties();
        Cohort cohort = axis.people();
        changing = design.periodYears() > 0
                || Stream.concat(variables.stream(), design.match().stream()).anyMatch(Variable::changes);
        spells = cohort.hasSpells();
        timed = model.usesTime();
        List<FollowUp> cases = cases(study, model, axis, order, horizon);
        this.cases = cases.size();
        placeInstants(cases);
        double[] times =
                cases.stream().mapToDouble(FollowUp::exit).sorted().distinct().toArray();
        spans = new SpanRows(order.length);

        if (changing || spells || timed) {
            for (int row : order) {
                cut(row, axis.followUp(row), times, horizon);
                Job.need(Footprint.ofRows(changingRows, variables.size()));
            }
            Rows cut = Rows.of(
                    variable -> changingValues.column(variable.name()),
                    IntStream.range(0, changingRows).toArray());
            rows = timed ? cut.at(rowTimes.build().toArray()) : cut;
        } else {
            addFromColumns(axis, order, horizon);
            rows = Rows.of(cohort, spans.people());
        }
    }

    /** Those of the people who are cases of the model, and are not waiting. */
    public static List<FollowUp> cases(Study study, Model model, TimeAxis axis, int[] people, Horizon horizon) {
        return ModelCases.of(
                model,
                Arrays.stream(people)
                        .filter(axis.people()::hasEvent)
                        .mapToObj(row -> requireNonNull(axis.followUp(row)))
                        .filter(each -> each.failed() && horizon.covers(each, study.design()))
                        .toList(),
                each -> each.given().outcome());
    }

    public int instants() {
        return instants.size();
    }

    /** With a weight for each row, or null for none. */
    public CoxLikelihood likelihood(double @Nullable [] weights) {
        return spans.likelihood(instants.size(), ties == Ties.EFRON, weights);
    }

    /** The values of the matching variables at an instant, and its calendar block if there are such. */
    public Map<String, Object> stratumAt(int instant) {
        Stratum stratum = instants.get(instant).stratum();
        if (stratum.block() == null) {
            return stratum.matched();
        }
        Map<String, Object> values = new TreeMap<>(stratum.matched());
        values.put(Model.PERIOD, stratum.block().year());
        return values;
    }

    public Moment timeAt(int instant) {
        return instants.get(instant).reported();
    }

    public List<String> warnings() {
        return incomplete.isEmpty()
                ? List.of()
                : List.of(Words.count(incomplete.cardinality(), "person was", "people were")
                        + " left out while a value was missing.");
    }

    private void placeInstants(List<FollowUp> cases) {
        boolean random = ties == Ties.RANDOM;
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

    /** One row for each person, made with no record of theirs. */
    private void addFromColumns(TimeAxis axis, int[] order, Horizon horizon) {
        Cohort people = axis.people();
        ValueColumn[] needed = variables.stream()
                .map(variable -> people.column(variable.asColumn().orElseThrow()))
                .toArray(ValueColumn[]::new);
        Timeline only = timelines.get(new Stratum(Map.of(), null));
        for (int row : order) {
            if (people.isEnrolled(row)) {
                addFromColumns(
                        axis,
                        row,
                        design.match().isEmpty() ? only : timelines.get(stratum(people, row)),
                        needed,
                        horizon);
            }
        }
    }

    private void addFromColumns(
            TimeAxis axis, int row, @Nullable Timeline timeline, ValueColumn[] needed, Horizon horizon) {
        double entry = axis.entry(row);
        double exit = axis.exit(row);
        double end = horizon.censor(exit, axis.origin(row), axis.times());
        int first = timeline == null ? 0 : timeline.lastUpTo(entry) + 1;
        int last = timeline == null ? -1 : timeline.lastUpTo(end);
        if (first > last) {
            return;
        }
        for (ValueColumn column : needed) {
            if (!column.has(row)) {
                incomplete.set(row);
                return;
            }
        }
        Cohort people = axis.people();
        spans.add(
                row,
                first,
                last,
                people.hasEvent(row) && end == exit ? instantOfCase.getOrDefault(people.id(row), -1) : -1);
    }

    private void cut(int row, @Nullable FollowUp person, double[] times, Horizon horizon) {
        if (person == null || !person.hasTimeAtRisk()) {
            return;
        }
        for (FollowUp.Stretch stretch : person.stretches()) {
            double exit = horizon.censor(stretch.exit(), person.origin(), person.times());
            if (changing) {
                cutAtChanges(
                        row, person, times, Sorted.countUpTo(times, stretch.entry()), Sorted.countUpTo(times, exit));
            } else {
                add(row, person, state(person, exit), Math.nextUp(stretch.entry()), exit);
            }
        }
    }

    /** A history can be sent a value that it already has, so runs that follow one another with no change are joined. */
    private void cutAtChanges(int row, FollowUp person, double[] times, int from, int to) {
        List<Variable> watched =
                Stream.concat(variables.stream(), design.match().stream()).toList();
        List<State> states = new ArrayList<>();
        List<Integer> starts = new ArrayList<>();
        Runs.cut(person, watched, times, from, to, time -> state(person, time), (first, last, state) -> {
            if (states.isEmpty() || !states.get(states.size() - 1).equals(state)) {
                states.add(state);
                starts.add(first);
            }
        });
        starts.add(to);
        for (int i = 0; i < states.size(); i++) {
            add(row, person, states.get(i), times[starts.get(i)], times[starts.get(i + 1) - 1]);
        }
    }

    /** That makes a row only if it reaches an instant, and has every value. */
    private void add(int row, FollowUp person, State state, double from, double to) {
        Timeline timeline = timelines.get(state.stratum());
        if (timeline == null || timeline.firstFrom(from) > timeline.lastUpTo(to)) {
            return;
        }
        if (state.values().contains(null)) {
            incomplete.set(row);
            return;
        }
        int own = person.failed() && to == person.exit() ? instantOfCase.getOrDefault(person.id(), -1) : -1;
        int first = timeline.firstFrom(from);
        int last = timeline.lastUpTo(to);
        if (timed) {
            for (int instant = first; instant <= (own >= 0 ? own : last); instant++) {
                spans.add(row, instant, instant, instant == own ? own : -1);
                keep(state);
                rowTimes.add(Term.timeOf(timeAt(instant)));
            }
        } else {
            spans.add(row, first, last, own);
            keep(state);
        }
        if (changingRows > (timed ? MOST_TIMED_ROWS : MOST_ROWS)) {
            throw new UnfitModelException(
                    timed
                            ? "With time in the model, each person has a row at each failure, and those are more than 3 million. Fit it to sampled sets, by the conditional estimator."
                            : "The cohort makes more than 20 million rows. Use a sampled design.");
        }
    }

    private State state(FollowUp person, double time) {
        @Nullable Object[] values = new Object[variables.size()];
        Arrays.setAll(values, i -> person.valueAt(variables.get(i), time));
        return new State(stratum(person, time), Arrays.asList(values));
    }

    private void keep(State state) {
        for (int i = 0; i < variables.size(); i++) {
            changingValues
                    .column(variables.get(i).name())
                    .set(changingRows, state.values().get(i));
        }
        changingRows++;
    }

    private Stratum stratum(Cohort people, int row) {
        Map<String, Object> matched = new TreeMap<>();
        design.match()
                .forEach(variable -> matched.put(
                        variable.name(),
                        requireNonNull(people.value(row, variable.asColumn().orElseThrow()))));
        return new Stratum(matched, null);
    }

    private Stratum stratum(FollowUp person, double time) {
        CalendarBlock block = null;
        if (design.periodYears() > 0) {
            boolean dates = person.given().dates();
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
