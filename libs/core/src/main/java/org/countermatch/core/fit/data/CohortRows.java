package org.countermatch.core.fit.data;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.Decimals;
import org.countermatch.core.Job;
import org.countermatch.core.Sorted;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.Runs;
import org.countermatch.core.cohort.TimeAxis;
import org.countermatch.core.cohort.ValueColumn;
import org.countermatch.core.cohort.ValueColumns;
import org.countermatch.core.fit.UnfitModelException;
import org.countermatch.core.fit.likelihood.CoxLikelihood;
import org.countermatch.core.fit.matrix.Rows;
import org.countermatch.core.sampling.Footprint;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.design.Design;
import org.countermatch.core.study.design.Ties;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.variable.Clock;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/**
 * Some or all of a cohort, cut into rows over which a person's values and stratum stay the same. With fixed variables that is one
 * row a person. With changing ones it is one for each run of failure times between two changes; or with {@link Legs}, between two bends.
 */
public final class CohortRows {
    private static final int MOST_ROWS = 20_000_000;
    private static final int MOST_TIMED_ROWS = 3_000_000;

    /** Of someone at one time. */
    private enum Standing {
        COMPLETE,
        INCOMPLETE,
        OUTSIDE_SUBSET
    }

    /** What has to stay the same within a row. The values are in the order of the variables. */
    private record State(Instants.Stratum stratum, Standing standing, List<@Nullable Object> values) {}

    /** How many of the people are cases of the model. */
    final int cases;

    public final Instants instants;
    public final SpanRows spans;
    final Rows rows;

    /** Null unless values glide within the rows. */
    final @Nullable Legs legs;

    private final Design design;
    private final Model model;

    /** Those whose values the rows have, and those that a row has to have. */
    private final List<Variable> variables;

    private final List<Variable> needed;
    private final List<Variable> watched;
    private final boolean changing;

    /** The rows' values, where they change. Otherwise they are read from the cohort, so that it is not copied. */
    private final ValueColumns changingValues = new ValueColumns();

    private int changingRows;
    private final BitSet incomplete = new BitSet();
    private final Ties ties;

    /**
     * Cuts the people's follow-up.
     *
     * @param order the people, in an order that owes nothing to how they came
     * @param wanted the variables that are read, of which none is derived
     * @param gliding whether a value may follow a straight line within a row
     */
    public CohortRows(
            Study study,
            Model model,
            List<Variable> wanted,
            TimeAxis axis,
            int[] order,
            Horizon horizon,
            boolean gliding) {
        this.model = model;
        design = study.design();
        ties = model.estimation().needsCohort() ? Ties.BRESLOW : design.ties();
        List<Variable> ofTerms =
                model.terms().stream().flatMap(term -> term.sources().stream()).toList();
        List<Variable> own = model.variables();
        List<Variable> subset =
                Stream.<Variable>ofNullable(model.estimation().subset()).toList();
        variables = Stream.concat(wanted.stream(), ofTerms.stream().filter(Clock.TIME::equals))
                .filter(variable -> !variable.changes() || ofTerms.contains(variable))
                .distinct()
                .toList();
        needed = Stream.concat(
                        wanted.stream()
                                .filter(variable -> !own.contains(variable)
                                        || model.needed().contains(variable)),
                        subset.stream().flatMap(condition -> condition.needs().stream()))
                .distinct()
                .toList();
        watched = Stream.of(variables, design.match(), subset)
                .flatMap(List::stream)
                .toList();
        changing = design.periodYears() > 0 || watched.stream().anyMatch(Variable::changes);
        List<FollowUp> failures = cases(study, model, axis, order, horizon);
        cases = failures.size();
        instants = new Instants(study, failures, ties == Ties.RANDOM);
        spans = new SpanRows(order.length);
        legs = gliding && variables.stream().anyMatch(Variable::glides)
                ? new Legs(model, variables, instants.times())
                : null;
        if (changing || axis.people().hasSpells()) {
            double[] times = failures.stream()
                    .mapToDouble(FollowUp::exit)
                    .sorted()
                    .distinct()
                    .toArray();
            for (int row : order) {
                cut(row, axis.followUp(row), times, horizon);
                Job.need(Footprint.ofRows(changingRows, variables.size()));
            }
            rows = Rows.of(
                    variable -> changingValues.column(variable.name()),
                    IntStream.range(0, changingRows).toArray());
        } else {
            addFromColumns(axis, order, horizon);
            rows = Rows.of(axis.people(), spans.people());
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
                        each -> each.given().outcome())
                .stream()
                .filter(each -> !Subset.excludes(model, variable -> each.valueAt(variable, each.exit())))
                .toList();
    }

    /** With a weight for each row, or null for none. */
    public CoxLikelihood likelihood(double @Nullable [] weights) {
        return spans.likelihood(instants.size(), ties == Ties.EFRON, weights);
    }

    public List<String> warnings() {
        return incomplete.isEmpty()
                ? List.of()
                : List.of(Words.count(incomplete.cardinality(), "person was", "people were")
                        + " left out while a value was missing.");
    }

    /** One row for each person, made with no record of theirs. */
    private void addFromColumns(TimeAxis axis, int[] order, Horizon horizon) {
        Cohort people = axis.people();
        ValueColumn[] columns = needed.stream()
                .map(variable -> people.column(variable.asColumn().orElseThrow()))
                .toArray(ValueColumn[]::new);
        Instants.Timeline only = instants.of(new Instants.Stratum(Map.of(), null));
        boolean everyone = model.estimation().subset() == null;
        for (int row : order) {
            if (people.isEnrolled(row)
                    && (everyone
                            || !Subset.excludes(
                                    model,
                                    variable -> people.value(
                                            row, variable.asColumn().orElseThrow())))) {
                addFromColumns(
                        axis,
                        row,
                        design.match().isEmpty() ? only : instants.of(instants.stratum(people, row)),
                        columns,
                        horizon);
            }
        }
    }

    private void addFromColumns(
            TimeAxis axis, int row, Instants.@Nullable Timeline timeline, ValueColumn[] columns, Horizon horizon) {
        double entry = axis.entry(row);
        double exit = axis.exit(row);
        double end = horizon.censor(exit, axis.origin(row), axis.times());
        int first = timeline == null ? 0 : timeline.lastUpTo(entry) + 1;
        int last = timeline == null ? -1 : timeline.lastUpTo(end);
        if (first > last) {
            return;
        }
        for (ValueColumn column : columns) {
            if (!column.has(row)) {
                incomplete.set(row);
                return;
            }
        }
        Cohort people = axis.people();
        spans.add(row, first, last, people.hasEvent(row) && end == exit ? instants.ofCase(people.id(row)) : -1);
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

    /** That makes a row only if it reaches an instant, is in the subset, and has every value. */
    private void add(int row, FollowUp person, State state, double from, double to) {
        Instants.Timeline timeline = instants.of(state.stratum());
        if (timeline == null
                || timeline.firstFrom(from) > timeline.lastUpTo(to)
                || state.standing() == Standing.OUTSIDE_SUBSET) {
            return;
        }
        if (state.standing() == Standing.INCOMPLETE) {
            incomplete.set(row);
            return;
        }
        int own = person.failed() && to == person.exit() ? instants.ofCase(person.id()) : -1;
        int first = timeline.firstFrom(from);
        int last = timeline.lastUpTo(to);
        if (legs == null) {
            keep(row, first, last, own, state.values());
        } else {
            legs.add(
                    person, first, last, (start, end, values) -> keep(row, start, end, end == last ? own : -1, values));
        }
    }

    private State state(FollowUp person, double time) {
        Instants.Stratum stratum = instants.stratum(person, time);
        if (Subset.excludes(model, variable -> person.valueAt(variable, time))) {
            return new State(stratum, Standing.OUTSIDE_SUBSET, List.of());
        }
        @Nullable Object[] values = new Object[variables.size()];
        for (int i = 0; i < values.length; i++) {
            Variable variable = variables.get(i);
            Object value = person.valueAt(variable, time);
            values[i] = legs != null && value != null && variable.glides()
                    ? Integer.valueOf(variable.legAt(
                            person.data(),
                            Decimals.add(person.origin(), time),
                            person.times().merging()))
                    : value;
        }
        for (Variable variable : needed) {
            int place = variables.indexOf(variable);
            if ((place < 0 ? person.valueAt(variable, time) : values[place]) == null) {
                return new State(stratum, Standing.INCOMPLETE, List.of());
            }
        }
        return new State(stratum, Standing.COMPLETE, Arrays.asList(values));
    }

    private void keep(int row, int first, int last, int own, List<@Nullable Object> values) {
        spans.add(row, first, last, own);
        for (int i = 0; i < variables.size(); i++) {
            changingValues.column(variables.get(i).name()).set(changingRows, values.get(i));
        }
        changingRows++;
        if (changingRows > MOST_ROWS) {
            throw new UnfitModelException("The cohort makes more than 20 million rows. Use a sampled design.");
        }
        if (changingRows > MOST_TIMED_ROWS && legs == null && variables.contains(Clock.TIME)) {
            throw new UnfitModelException(
                    "With time in the model, each person has a row at each failure, and those are more than 3 million. Fit it to sampled sets, by the conditional estimator.");
        }
    }
}
