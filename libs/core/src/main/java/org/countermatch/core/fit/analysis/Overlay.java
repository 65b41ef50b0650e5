package org.countermatch.core.fit.analysis;

import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.ValueColumn;
import org.countermatch.core.fit.Coefficient;
import org.countermatch.core.fit.SampledCohort;
import org.countermatch.core.panel.PanelColumns;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.variable.Clock;
import org.countermatch.core.study.variable.Derived;
import org.countermatch.core.study.variable.Plate;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/** An analysis with values from a panel written over its people's own. Each result is valid until the next, so it is not for several threads. */
final class Overlay {
    private final Analysis base;
    private final boolean ofSets;

    /** A copy of the cohort; null if only the sets get the values. */
    private final @Nullable SampledCohort copy;

    private final Set<Variable> written = new HashSet<>();

    /** A variable's values for those who have a panel, by their place. */
    record Values(Variable variable, PanelColumns people, IntFunction<@Nullable Object> value) {
        static Values ofNumbers(Variable variable, PanelColumns people, double[] numbers) {
            return new Values(variable, people, place -> Coefficient.finite(numbers[place]));
        }

        static Values ofPlates(PanelColumns people, List<String> plates) {
            return new Values(Plate.BATCH, people, place -> plates.get(place).isEmpty() ? null : plates.get(place));
        }

        @Nullable
        Object of(String id) {
            int place = people.place(id);
            return place < 0 ? null : value.apply(place);
        }
    }

    Overlay(Analysis base, boolean ofSets, boolean ofPeople) {
        this.base = base;
        this.ofSets = ofSets;
        SampledCohort cohort = base.cohort();
        copy = cohort == null || !ofPeople
                ? null
                : new SampledCohort(cohort.study, Cohort.copyOf(cohort.people), cohort.horizon, cohort.sets)
                        .with(cohort.panels);
    }

    Analysis with(List<Values> all) {
        SampledCohort cohort = copy != null ? copy : base.cohort();
        if (copy != null) {
            all.forEach(values -> write(copy.people, values));
        }
        Collection<SampledSet> sets = base.sets();
        if (ofSets) {
            List<Derived> derived = base.study().declared().values().stream()
                    .filter(variable -> variable instanceof Derived
                            && variable.readsPanel()
                            && !variable.sources().contains(Clock.TIME))
                    .map(Derived.class::cast)
                    .toList();
            sets = sets.stream()
                    .map(set -> set.withMembers(set.members().stream()
                            .map(member -> with(member, all, derived))
                            .toList()))
                    .toList();
            cohort = cohort == null ? null : cohort.with(sets);
        }
        return new Analysis(base.study(), sets, cohort, base.everyone(), base.revision(), null, base.panels());
    }

    private void write(Cohort people, Values values) {
        ValueColumn column = people.measurements().column(values.variable.name());
        if (written.add(values.variable)) {
            IntStream.range(0, people.size()).forEach(row -> column.set(row, null));
        }
        for (String id : values.people.ids) {
            int row = people.rowOf(id);
            if (row >= 0) {
                column.set(row, values.of(id));
            }
        }
    }

    private static Member with(Member member, List<Values> all, List<Derived> derived) {
        Map<String, Object> own = new HashMap<>(member.values());
        all.forEach(values -> own.compute(values.variable.name(), (name, earlier) -> values.of(member.id())));
        for (Derived variable : derived) {
            Object value = variable.valueOf(input -> own.get(input.name()));
            own.compute(variable.name(), (name, earlier) -> value);
        }
        return member.withValues(own);
    }
}
