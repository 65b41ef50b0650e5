package org.countermatch.core.fit.analysis;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.SampledCohort;
import org.countermatch.core.fit.algebra.Curvature;
import org.countermatch.core.fit.algebra.Identification;
import org.countermatch.core.fit.algebra.Matrices;
import org.countermatch.core.fit.data.CohortObservations;
import org.countermatch.core.fit.data.Observations;
import org.countermatch.core.fit.likelihood.Objective;
import org.countermatch.core.fit.matrix.ModelMatrix;
import org.countermatch.core.study.design.Caliper;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.table.SubjectColumn;

/**
 * A fit to people, and not to sets, undoes the matching within calipers. This finds whether that confounds it: one Newton step tells
 * how far each coefficient would move if the caliper's variable were a term.
 */
public final class BrokenCalipers {
    /** In standard errors. A bias of this size leaves 95% bounds a coverage of 93.7%. */
    private static final double MOST_MOVE = 1.0 / 3;

    private final Model model;
    private final Observations data;
    private final Cohort cohort;
    private final int[] people;
    private final Estimate estimate;

    /**
     * For a fit that has converged.
     *
     * @param people by row of the observations, its row in the cohort
     */
    BrokenCalipers(Model model, Observations data, Cohort cohort, int[] people, Estimate estimate) {
        this.model = model;
        this.data = data;
        this.cohort = cohort;
        this.people = people;
        this.estimate = estimate;
    }

    /** For a converged fit to the whole cohort. */
    public static BrokenCalipers of(SampledCohort everyone, FittedModel fitted) {
        CohortObservations data =
                CohortObservations.rowByRow(everyone.study, fitted.model(), everyone.people, everyone.horizon);
        return new BrokenCalipers(fitted.model(), data, everyone.people, data.people(), fitted.estimate());
    }

    /** What the first of these confounds and how to adjust for it, as the end of a sentence. */
    public Optional<String> objection(List<Caliper> calipers) {
        return calipers.stream()
                .filter(caliper -> !model.named().contains(caliper.variable()))
                .flatMap(caliper -> objection(caliper).stream())
                .findFirst();
    }

    private Optional<String> objection(Caliper caliper) {
        ModelMatrix matrix = data.matrix(model);
        int added = matrix.parameters.size();
        double[][] cells = Arrays.copyOf(matrix.cells(), added + 1);
        cells[added] = StatUtils.normalize(
                Arrays.stream(people).mapToDouble(values(caliper)).toArray());

        Objective.Point point = new Objective(matrix.risks(cells), data.likelihood())
                .at(Arrays.copyOf(matrix.scaled(estimate), added + 1), 0);
        if (point == null
                || Identification.isConstant(
                        point.variance, added, estimate.counts().setsUsed())) {
            return Optional.empty();
        }
        Identification identification = Identification.of(
                point.variance,
                IntStream.rangeClosed(0, added)
                        .filter(j ->
                                j == added || estimate.coefficients().get(j).se() != null)
                        .boxed()
                        .toList(),
                Set.of());
        double[] step = Matrices.times(
                new Curvature(point.variance, Identification.indices(identification.free())).inverse, point.gradient);
        return identification.free().stream()
                .filter(j -> j < added
                        && Math.abs(step[j] / matrix.parameters.get(j).scale())
                                > MOST_MOVE
                                        * requireNonNull(
                                                estimate.coefficients().get(j).se()))
                .findFirst()
                .map(j -> "the matching on " + caliper.name() + ", which confounds "
                        + matrix.parameters.get(j).name() + ". "
                        + (caliper.variable() != null
                                ? "Add " + caliper.name() + " to the formula"
                                : "Give the cohort a column with the " + caliper.name()
                                        + " as a number, such as its year, and add that variable to the formula"));
    }

    private IntToDoubleFunction values(Caliper caliper) {
        return caliper.variable() != null
                ? cohort.column(caliper.variable())::number
                : caliper.isOn(SubjectColumn.BIRTH) ? cohort::birth : cohort::entry;
    }
}
