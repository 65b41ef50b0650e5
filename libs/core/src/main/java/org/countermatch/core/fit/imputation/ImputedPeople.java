package org.countermatch.core.fit.imputation;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.cohort.FractionalTimes;
import org.countermatch.core.cohort.TimeAxis;
import org.countermatch.core.fit.SampledCohort;
import org.countermatch.core.fit.data.CohortRows;
import org.countermatch.core.fit.data.SpanRows;
import org.countermatch.core.fit.data.Subset;
import org.countermatch.core.fit.matrix.Rows;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.variable.Derived;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/**
 * The people of an imputation, each once and in the order of their ids, with their values and their follow-up. Values that change are those in a
 * person's own set, or else in the first that they are in.
 */
final class ImputedPeople implements Rows {
    /** A member's stratum, as a variable. No study can have one of this name. */
    static final Variable.Category STRATUM = new Variable.Category("(stratum)", false, "stratum", null, List.of());

    final List<String> ids;

    /** By person: 1 for a case of the model, and 1 for someone with another event. */
    final double[] cases;

    final double[] otherEvents;

    /** The variables of the design that everyone here has. */
    final List<Variable> ofDesign;

    private final List<Map<String, Object>> given;
    private final Map<Variable, double[]> numbers = new HashMap<>();
    private final Map<Variable, @Nullable String[]> levels = new HashMap<>();
    private final SpanRows spans;

    /** By row of the spans, its person here or −1. */
    private final int[] owners;

    /** By instant, how many are at risk. */
    private final double[] atRisk;

    /**
     * @param sets those of the model; null to take the people themselves
     * @param required the variables without which someone is left out
     */
    ImputedPeople(
            SampledCohort data,
            Model model,
            boolean everyone,
            @Nullable List<SampledSet> sets,
            List<Variable> required) {
        Study study = data.study;
        Cohort cohort = data.people;
        TimeAxis axis = new TimeAxis(cohort, study.timescale(), new FractionalTimes(study, cohort).merged());
        CohortRows rows = new CohortRows(
                study, Subset.knownOfAll(model), List.of(), axis, cohort.rowsById(), data.horizon, false);
        spans = rows.spans;
        int[] people = spans.people();
        Map<String, Map<String, Object>> values =
                sets != null ? ofSets(sets) : ofRows(data, model, axis, people, everyone);
        values.values().removeIf(own -> !required.stream().allMatch(variable -> own.containsKey(variable.name())));
        ids = List.copyOf(values.keySet());
        given = List.copyOf(values.values());
        ofDesign = Stream.concat(study.design().variables().stream(), Stream.of(STRATUM))
                .filter(variable -> !(variable instanceof Derived)
                        && given.stream().allMatch(own -> own.containsKey(variable.name())))
                .toList();
        int[] places = new int[cohort.size()];
        Arrays.fill(places, -1);
        IntStream.range(0, ids.size()).forEach(person -> places[cohort.rowOf(ids.get(person))] = person);
        owners = Arrays.stream(people).map(row -> places[row]).toArray();
        cases = new double[ids.size()];
        atRisk = new double[rows.instants.size() + 1];
        for (int row = 0; row < people.length; row++) {
            double count = study.cohortSize() == null
                    ? 1
                    : data.inclusion().isSampled(people[row])
                            ? 1 / data.inclusion().probability(people[row])
                            : 0;
            atRisk[spans.first(row)] += count;
            atRisk[spans.last(row) + 1] -= count;
            if (owners[row] >= 0 && spans.fails(row)) {
                cases[owners[row]] = 1;
            }
        }
        for (int instant = 1; instant < atRisk.length; instant++) {
            atRisk[instant] += atRisk[instant - 1];
        }
        otherEvents = IntStream.range(0, ids.size())
                .mapToDouble(person -> cohort.hasEvent(cohort.rowOf(ids.get(person))) ? 1 - cases[person] : 0)
                .toArray();
    }

    @Override
    public int size() {
        return ids.size();
    }

    @Override
    public double[] sentNumbers(Variable variable) {
        return column(variable).clone();
    }

    @Override
    public @Nullable String[] sentLevels(Variable category) {
        return levels.computeIfAbsent(category, Rows.of(given)::sentLevels);
    }

    /** As it was sent; null if it was not. */
    @Nullable
    Object given(int person, Variable variable) {
        return given.get(person).get(variable.name());
    }

    void set(int person, Variable variable, Object value) {
        if (value instanceof Double number) {
            column(variable)[person] = number;
        } else {
            sentLevels(variable)[person] = (String) value;
        }
    }

    /**
     * By person, the cumulative baseline hazard over their follow-up. Each case adds 1 / (n r) at its time, since the mean of 1 / r among cases is one
     * over the mean of r among those at risk. With all risks 1 it is Nelson and Aalen's.
     *
     * @param logRisks by person
     */
    double[] hazards(double[] logRisks) {
        double usual = IntStream.range(0, size())
                .filter(person -> cases[person] == 1)
                .mapToDouble(person -> Math.exp(-logRisks[person]))
                .average()
                .orElse(1);
        double[] cumulative = new double[atRisk.length];
        for (int row = 0; row < owners.length; row++) {
            if (spans.fails(row)) {
                cumulative[spans.last(row) + 1] +=
                        (owners[row] < 0 ? usual : Math.exp(-logRisks[owners[row]])) / atRisk[spans.last(row)];
            }
        }
        for (int instant = 1; instant < cumulative.length; instant++) {
            cumulative[instant] += cumulative[instant - 1];
        }
        double[] hazards = new double[size()];
        for (int row = 0; row < owners.length; row++) {
            if (owners[row] >= 0) {
                hazards[owners[row]] += cumulative[spans.last(row) + 1] - cumulative[spans.first(row)];
            }
        }
        return hazards;
    }

    private double[] column(Variable variable) {
        return numbers.computeIfAbsent(variable, Rows.of(given)::sentNumbers);
    }

    private static Map<String, Map<String, Object>> ofSets(List<SampledSet> sets) {
        Map<String, Map<String, Object>> values = new TreeMap<>();
        for (SampledSet set : sets) {
            for (Member member : set.members()) {
                if (member.isCase() || !values.containsKey(member.id())) {
                    values.put(member.id(), with(member.values(), member.stratum()));
                }
            }
        }
        return values;
    }

    private static Map<String, Map<String, Object>> ofRows(
            SampledCohort data, Model model, TimeAxis axis, int[] atRisk, boolean everyone) {
        List<Variable> variables = Stream.concat(model.variables().stream(), data.study.design().variables().stream())
                .toList();
        Map<String, Map<String, Object>> values = new TreeMap<>();
        Arrays.stream(atRisk)
                .distinct()
                .filter(row -> everyone || data.inclusion().isSampled(row))
                .forEach(row -> {
                    FollowUp person = requireNonNull(axis.followUp(row));
                    values.put(
                            person.id(),
                            with(
                                    person.valuesAt(variables, data.horizon.exitOf(person)),
                                    everyone ? "" : data.inclusion().stratum(row)));
                });
        return values;
    }

    private static Map<String, Object> with(Map<String, Object> values, String stratum) {
        Map<String, Object> all = new HashMap<>(values);
        all.put(STRATUM.name(), stratum);
        return all;
    }
}
