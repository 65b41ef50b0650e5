package org.countermatch.core.fit.analysis;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.cohort.FractionalTimes;
import org.countermatch.core.cohort.TimeAxis;
import org.countermatch.core.fit.SampledCohort;
import org.countermatch.core.fit.algebra.Matrices;
import org.countermatch.core.fit.data.CohortRows;
import org.countermatch.core.fit.data.ControlWeights;
import org.countermatch.core.fit.data.Subset;
import org.countermatch.core.fit.matrix.Rows;
import org.countermatch.core.formula.Participants;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.model.Estimation;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.model.Term;
import org.countermatch.core.study.variable.Clock;
import org.countermatch.core.study.variable.Derived;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/**
 * Cases and controls, each with their values. Someone who is in several sets is here once for each. Where there are no sets, the controls are the non-cases, with the
 * values that they had at their exit.
 *
 * @param weights by control; with them the controls stand for the people at risk
 * @param strata by control, that from which it was drawn
 * @param representative false where the sets have too few controls of some stratum for the weights to do that
 */
public record Members(
        List<Map<String, Object>> cases,
        List<Map<String, Object>> controls,
        List<Double> weights,
        List<String> strata,
        boolean representative) {
    /** All of a study's, whatever their outcome. */
    public static Members of(SampledCohort data) {
        Analysis analysis = Analysis.on(data, 0);
        return analysis.hasSets()
                ? ofSets(
                        data.study,
                        data.sets.stream()
                                .filter(set -> !set.open())
                                .sorted(SampledSet.ORDER)
                                .toList(),
                        data.people)
                : ofPeople(data, Model.plain("all", List.of(), Estimation.DEFAULT), analysis.everyone());
    }

    public static Members ofSets(Study study, List<SampledSet> sets) {
        return ofSets(study, sets, null);
    }

    private static Members ofSets(Study study, List<SampledSet> sets, @Nullable Cohort cohort) {
        List<Member> all = sets.stream().flatMap(set -> set.members().stream()).toList();
        List<Member> controls = all.stream().filter(member -> !member.isCase()).toList();
        ControlWeights weighing = new ControlWeights(study, sets, cohort);
        return new Members(
                all.stream().filter(Member::isCase).map(Member::values).toList(),
                controls.stream().map(Member::values).toList(),
                DoubleStream.of(weighing.weights).boxed().toList(),
                controls.stream().map(Member::stratum).toList(),
                weighing.standForThoseAtRisk());
    }

    /** Everyone, or those who were sampled, each once. */
    static Members ofPeople(SampledCohort data, Model model, boolean everyone) {
        Study study = data.study;
        TimeAxis axis = new TimeAxis(data.people, study.timescale(), new FractionalTimes(study, data.people).merged());
        int[] rows = everyone ? data.people.rowsById() : data.inclusion().sampled();
        Set<String> failed = CohortRows.cases(study, model, axis, rows, data.horizon).stream()
                .map(FollowUp::id)
                .collect(Collectors.toSet());
        List<Variable> variables = Stream.concat(
                        study.carried().stream(),
                        Stream.ofNullable(model.family().by()).filter(Variable::readsPanel))
                .filter(variable -> !(variable instanceof Derived) || !ModelSets.isVaried(study, model))
                .toList();
        Members members = new Members(new ArrayList<>(), new ArrayList<>(), new ArrayList<>(), new ArrayList<>(), true);
        for (int row : rows) {
            FollowUp person = axis.followUp(row);
            if (person == null) {
                continue;
            }
            double end = data.horizon.exitOf(person);
            if (failed.contains(person.id())) {
                Map<String, Object> values = new HashMap<>(person.valuesAt(variables, person.exit()));
                values.putAll(person.valuesAt(model.variables(), person.exit()));
                values.put(Clock.TIME.name(), Term.timeOf(person.failureTime()));
                members.cases.add(values);
            } else if (person.entry() < end && !Subset.excludes(model, variable -> person.valueAt(variable, end))) {
                Map<String, Object> values = new HashMap<>(person.valuesAt(variables, end));
                values.putAll(person.valuesAt(model.variables(), end));
                members.controls.add(values);
                members.weights.add(everyone ? 1 : 1 / data.inclusion().probability(row));
                members.strata.add(everyone ? "" : data.inclusion().stratum(row));
            }
        }
        return members;
    }

    /** Those who are in a model's subset. They keep the weights that they have among all. */
    Members within(Model model) {
        Predicate<Map<String, Object>> inside =
                values -> !Subset.excludes(model, variable -> values.get(variable.name()));
        List<Integer> kept = IntStream.range(0, controls.size())
                .filter(i -> inside.test(controls.get(i)))
                .boxed()
                .toList();
        return new Members(
                cases.stream().filter(inside).toList(),
                kept.stream().map(controls::get).toList(),
                kept.stream().map(weights::get).toList(),
                kept.stream().map(strata::get).toList(),
                representative);
    }

    /** Those who have a value for each of these. The controls who were measured stand in for the others of their stratum. */
    public Members having(List<Variable> variables) {
        Predicate<Map<String, Object>> complete = complete(variables);
        Predicate<Map<String, Object>> measured =
                complete(variables.stream().filter(Variable::measured).toList());
        Map<String, Double> asked = new HashMap<>();
        Map<String, Double> answered = new HashMap<>();
        for (int i = 0; i < controls.size(); i++) {
            asked.merge(strata.get(i), weights.get(i), Double::sum);
            answered.merge(strata.get(i), measured.test(controls.get(i)) ? weights.get(i) : 0, Double::sum);
        }
        List<Integer> kept = IntStream.range(0, controls.size())
                .filter(i -> complete.test(controls.get(i)))
                .boxed()
                .toList();
        return new Members(
                cases.stream().filter(complete).toList(),
                kept.stream().map(controls::get).toList(),
                kept.stream()
                        .map(i -> weights.get(i)
                                * (requireNonNull(asked.get(strata.get(i)))
                                        / requireNonNull(answered.get(strata.get(i)))))
                        .toList(),
                kept.stream().map(strata::get).toList(),
                representative && (kept.isEmpty() || !answered.containsValue(0.0)));
    }

    public boolean allHave(List<Variable> variables) {
        return all().stream().allMatch(complete(variables));
    }

    private static Predicate<Map<String, Object>> complete(List<Variable> variables) {
        return values -> variables.stream().allMatch(variable -> values.containsKey(variable.name()));
    }

    public List<Map<String, Object>> all() {
        return Stream.concat(cases.stream(), controls.stream()).toList();
    }

    /** As a function of these variables sees them. If there are only cases or only controls, those stand for both. Empty if there is nobody. */
    Optional<Participants> participants(List<Variable> inputs) {
        Members own =
                having(inputs.stream().flatMap(input -> input.needs().stream()).toList());
        if (own.cases.isEmpty() && own.controls.isEmpty()) {
            return Optional.empty();
        }
        return Optional.of(new Participants(
                Rows.of(own.cases.isEmpty() ? own.controls : own.cases).byName(inputs),
                Rows.of(own.controls.isEmpty() ? own.cases : own.controls).byName(inputs),
                own.controls.isEmpty()
                        ? Matrices.ones(own.cases.size())
                        : own.weights.stream().mapToDouble(Double::doubleValue).toArray()));
    }
}
