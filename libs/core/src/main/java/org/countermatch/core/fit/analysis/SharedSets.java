package org.countermatch.core.fit.analysis;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.countermatch.core.fit.AnalyteFit;
import org.countermatch.core.fit.Coefficient;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.ModelParameter;
import org.countermatch.core.fit.algebra.Matrices;
import org.countermatch.core.fit.data.SetObservations;
import org.countermatch.core.fit.matrix.ModelMatrix;
import org.countermatch.core.fit.matrix.Rows;
import org.countermatch.core.fit.solve.CaseDifferences;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.model.Term;
import org.countermatch.core.study.variable.Panel;
import org.jspecify.annotations.Nullable;

/** The rows of a conditional fit with its covariates fitted once, from which each analyte of a panel starts. Several threads may use it. */
final class SharedSets {
    private static final double NO_PRIOR = 1;

    private final Panel panel;
    private final Predicate<Predicate<Member>> staysWhole;
    private final Rows rows;
    private final int[] starts;
    private final int[] places;
    private final double[] logWeights;
    private final double[][] covariates;
    private final int[] everyRow;
    private final CaseDifferences complete;
    private final CaseDifferences.@Nullable Peak base;

    private SharedSets(Panel panel, SetObservations data, Model rest) {
        this.panel = panel;
        staysWhole = data.staysWhole();
        rows = data.rows();
        starts = SetObservations.starts(data.used());
        places = AnalyteRows.places(rows, panel);
        logWeights = data.used().stream()
                .flatMap(set -> set.members().stream())
                .mapToDouble(member -> Math.log(member.weight()))
                .toArray();
        covariates =
                rest.formula().isEmpty() ? new double[0][] : data.matrix(rest).cells();
        everyRow = IntStream.range(0, places.length).toArray();
        complete = new CaseDifferences(starts, logWeights, covariates);
        base = complete.peak(new double[covariates.length]);
    }

    /**
     * Empty unless the model is log-linear, has the panel in one term of its own, and is fitted to whole sets of one case.
     *
     * @param placed whose members have their place among the panel's columns as their value of it
     */
    static Optional<SharedSets> of(Analysis placed, Model model) {
        Panel panel = model.panel().orElseThrow();
        Term tested = model.scanned().orElseThrow();
        List<Term> others =
                model.formula().stream().filter(term -> !term.equals(tested)).toList();
        if (!model.excess().isEmpty()
                || !model.fixed().isEmpty()
                || model.estimation().penalised()
                || tested.factors().size() > 1
                || others.stream().anyMatch(term -> term.inputs().contains(panel))
                || !(placed.observe(model) instanceof SetObservations data)
                || data.used().isEmpty()
                || data.pairs() != null
                || data.objection() != null
                || data.awaited() != null) {
            return Optional.empty();
        }
        return Optional.of(new SharedSets(panel, data, Model.plain(model.name(), others, model.estimation())));
    }

    /** Empty where the analyte needs more than this can give: a fit by pairs, or the handling of an estimate that is infinite or cannot be had. */
    Optional<AnalyteFit> fit(Model model, double[] values, AnalyteRow row) {
        boolean whole = row.quality().missing() == 0;
        if (base == null
                || !(whole
                        || staysWhole.test(member -> !Double.isNaN(
                                values[((Double) requireNonNull(member.values().get(panel.name()))).intValue()])))) {
            return Optional.empty();
        }
        IntStream.Builder keptStarts = IntStream.builder();
        int[] kept = whole ? everyRow : valued(values, keptStarts);
        if (kept.length == 0) {
            return Optional.empty();
        }
        CaseDifferences without = whole
                ? complete
                : new CaseDifferences(
                        keptStarts.build().toArray(),
                        Matrices.at(logWeights, kept),
                        Arrays.stream(covariates)
                                .map(column -> Matrices.at(column, kept))
                                .toArray(double[][]::new));
        CaseDifferences.Peak start = whole ? base : without.peak(base.theta());
        Term term = model.scanned().orElseThrow();
        ModelMatrix own = new ModelMatrix(
                Model.plain(model.name(), List.of(term), model.estimation()),
                AnalyteRows.of(rows, panel, places, values, kept));
        CaseDifferences with = without.with(own.cells());
        CaseDifferences.Peak peak = start == null
                ? null
                : with.peak(Arrays.copyOf(start.theta(), covariates.length + own.parameters.size()));
        List<Coefficient> coefficients = new ArrayList<>();
        for (ModelParameter parameter : own.parameters) {
            int j = covariates.length + coefficients.size();
            double lower = peak == null ? Double.NaN : with.bound(peak, j, -1);
            double upper = peak == null ? Double.NaN : with.bound(peak, j, 1);
            if (peak == null || Double.isNaN(lower + upper)) {
                return Optional.empty();
            }
            double scale = parameter.scale();
            coefficients.add(Coefficient.of(
                    parameter,
                    Coefficient.Status.ESTIMATED,
                    peak.theta()[j] / scale,
                    Math.sqrt(peak.covariances(j)[j]) / scale,
                    lower / scale,
                    upper / scale,
                    NO_PRIOR));
        }
        return Optional.of(row.of(
                term,
                Estimate.Status.CONVERGED,
                with.sets(),
                coefficients,
                Math.max(
                        0,
                        2
                                * (requireNonNull(peak).value()
                                        - requireNonNull(start).value())),
                coefficients.size(),
                null));
    }

    /** The rows that have a value, of the sets whose case and some control have. Notes where each of those sets starts, and where the last ends. */
    private int[] valued(double[] values, IntStream.Builder keptStarts) {
        int[] kept = new int[places.length];
        int size = 0;
        for (int set = 0; set + 1 < starts.length; set++) {
            int first = size;
            for (int i = starts[set]; i < starts[set + 1] && !Double.isNaN(values[places[starts[set]]]); i++) {
                if (!Double.isNaN(values[places[i]])) {
                    kept[size++] = i;
                }
            }
            if (size - first > 1) {
                keptStarts.add(first);
            } else {
                size = first;
            }
        }
        keptStarts.add(size);
        return Arrays.copyOf(kept, size);
    }
}
