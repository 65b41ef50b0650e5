package org.countermatch.core.fit.analysis;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.countermatch.core.fit.UnfitModelException;
import org.countermatch.core.fit.matrix.Rows;
import org.countermatch.core.formula.Participants;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.variable.Panel;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/** Gives the functions of a panel the cuts, knots and units of one analyte, from those members who have a value of it. */
final class AnalyteCuts {
    private final Panel panel;
    private final Model model;

    /** Null if no function takes anything from the data. */
    private final @Nullable Members members;

    private final Rows cases;
    private final Rows controls;
    private final int[] casePlaces;
    private final int[] controlPlaces;

    /** @param placed members whose value of the panel is their place among its columns */
    AnalyteCuts(Panel panel, Model model, Supplier<Members> placed) {
        this.panel = panel;
        this.model = model;
        boolean open = model.terms().stream()
                .flatMap(term -> term.factors().stream())
                .anyMatch(factor ->
                        factor.transform() != null && factor.transform().needsData());
        members = open ? placed.get() : null;
        cases = Rows.of(members == null ? List.of() : members.cases());
        controls = Rows.of(members == null ? List.of() : members.controls());
        casePlaces = AnalyteRows.places(cases, panel);
        controlPlaces = AnalyteRows.places(controls, panel);
    }

    Model settled(double[] values) {
        return members == null
                ? model
                : new CutsAndKnots()
                        .of(model, factor -> true, () -> inputs -> participants(values, inputs), advice -> {});
    }

    /** The controls who have a value stand in for the others of their stratum. */
    private Optional<Participants> participants(double[] values, List<Variable> inputs) {
        Members all = requireNonNull(members);
        int[] ownCases = valued(casePlaces, values);
        int[] ownControls = valued(controlPlaces, values);
        if (ownCases.length == 0 || ownControls.length == 0) {
            throw new UnfitModelException("No " + (ownCases.length == 0 ? "case" : "control") + " has a value of it.");
        }
        Map<String, double[]> totals = new HashMap<>();
        for (int i = 0; i < controlPlaces.length; i++) {
            double[] total = totals.computeIfAbsent(all.strata().get(i), absent -> new double[2]);
            total[0] += all.weights().get(i);
            total[1] +=
                    Double.isNaN(values[controlPlaces[i]]) ? 0 : all.weights().get(i);
        }
        return Optional.of(new Participants(
                AnalyteRows.of(cases, panel, casePlaces, values, ownCases).byName(inputs),
                AnalyteRows.of(controls, panel, controlPlaces, values, ownControls)
                        .byName(inputs),
                IntStream.of(ownControls)
                        .mapToDouble(i -> {
                            double[] total =
                                    requireNonNull(totals.get(all.strata().get(i)));
                            return all.weights().get(i) * (total[0] / total[1]);
                        })
                        .toArray()));
    }

    private static int[] valued(int[] places, double[] values) {
        return IntStream.range(0, places.length)
                .filter(i -> !Double.isNaN(values[places[i]]))
                .toArray();
    }
}
