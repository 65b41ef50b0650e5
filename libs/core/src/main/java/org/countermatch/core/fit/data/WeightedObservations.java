package org.countermatch.core.fit.data;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.TimeAxis;
import org.countermatch.core.fit.UnfitModelException;
import org.countermatch.core.fit.algebra.Matrices;
import org.countermatch.core.fit.hazard.HazardVariance;
import org.countermatch.core.fit.likelihood.CoxLikelihood;
import org.countermatch.core.fit.likelihood.HazardStep;
import org.countermatch.core.fit.likelihood.Likelihood;
import org.countermatch.core.fit.likelihood.RiskModel;
import org.countermatch.core.fit.matrix.ModelMatrix;
import org.countermatch.core.fit.matrix.Rows;
import org.countermatch.core.fit.solve.Maximum;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.model.Model;

/** The measured people of a sample, each once and with a weight. The covariance is the inverse information plus what the sampling adds. */
public final class WeightedObservations implements Observations {
    private final Respondents respondents;
    private final UnaryOperator<double[]> unexplained;
    private final CohortRows cohort;
    private final CoxLikelihood likelihood;
    /** By row, which respondent's it is. */
    private final int[] owners;

    private final int cases;

    private final Model question;

    /**
     * With weights in the order of the respondents.
     *
     * @param unexplained takes out of their weighted terms what the weights were calibrated to
     */
    public WeightedObservations(
            Study study,
            Model model,
            Horizon horizon,
            Respondents respondents,
            double[] weights,
            UnaryOperator<double[]> unexplained) {
        this.respondents = respondents;
        this.unexplained = unexplained;
        TimeAxis axis = respondents.inclusion.axis();
        cohort = new CohortRows(study, model, model.variables(), axis, respondents.rows, horizon, false);
        cases = respondents.cases.size();

        question = model;
        int[] people = cohort.spans.people();
        owners = new int[people.length];
        for (int row = 0, owner = 0; row < people.length; row++) {
            while (respondents.rows[owner] != people[row]) {
                owner++;
            }
            owners[row] = owner;
        }
        likelihood = cohort.likelihood(
                Arrays.stream(owners).mapToDouble(owner -> weights[owner]).toArray());
    }

    /** By row, whose it is. */
    public int[] people() {
        return cohort.spans.people();
    }

    @Override
    public Rows rows() {
        return cohort.rows;
    }

    @Override
    public Likelihood likelihood() {
        return likelihood;
    }

    @Override
    public int sets() {
        return cases;
    }

    @Override
    public Map<String, Integer> leftOut() {
        boolean noControl = Arrays.stream(respondents.rows).allMatch(respondents.inclusion::isCase)
                && Arrays.stream(respondents.inclusion.sampled()).anyMatch(row -> !respondents.inclusion.isCase(row));
        Map<String, Integer> leftOut = new TreeMap<>(Map.of(
                CASE_NOT_MEASURED,
                cases - cohort.cases,
                LeftOut.CASE_MISSING_COVARIATE,
                cohort.cases - likelihood.failures(),
                NO_MEASURED_CONTROL,
                noControl ? likelihood.failures() : likelihood.loneFailures()));
        leftOut.values().removeIf(count -> count == 0);
        return leftOut;
    }

    @Override
    public List<String> warnings() {
        return Stream.concat(respondents.warnings.stream(), cohort.warnings().stream())
                .toList();
    }

    @Override
    public boolean trueLikelihood() {
        return false;
    }

    @Override
    public boolean hasWaldTests() {
        return true;
    }

    @Override
    public double[][] covariance(RiskModel model, Maximum peak) {
        double[][] inverse = peak.curvature().inverse;
        if (!peak.regular()) {
            return inverse;
        }
        double[][] sampling = respondents.covariance(Arrays.stream(dfbetas(martingales(model, peak), peak))
                .map(unexplained)
                .toArray(double[][]::new));
        Arrays.setAll(sampling, a -> Matrices.along(inverse[a], 1, sampling[a]));
        return sampling;
    }

    @Override
    public List<HazardStep> hazard(ModelMatrix matrix, RiskModel model, double[] theta) {
        question.absoluteRisks()
                .values()
                .forEach(
                        risk -> checkCasesCounted(risk.from().value(), risk.to().value()));
        question.baselineTimes().forEach(time -> checkCasesCounted(Double.NEGATIVE_INFINITY, time.value()));
        if (question.absoluteRisks().isEmpty() && question.baselineTimes().isEmpty()) {
            checkCasesCounted(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
        }
        return likelihood.hazard(
                requireNonNull(model.risks(theta)), cohort.instants::stratumAt, cohort.instants::timeAt);
    }

    @Override
    public HazardVariance hazardVariance(RiskModel model, Maximum peak) {
        CoxLikelihood.Martingales martingales = martingales(model, peak);
        double[][] dfbetas = dfbetas(martingales, peak);
        double[] stepWeights = likelihood.stepWeights();
        return (heights, slopes) -> {
            double[] influence = byRespondent(martingales.ofSteps(heights));
            for (int j = 0; j < slopes.length; j++) {
                influence = Matrices.along(influence, slopes[j], dfbetas[j]);
            }
            return IntStream.range(0, heights.length)
                            .mapToDouble(step -> heights[step] * heights[step] / stepWeights[step])
                            .sum()
                    + Matrices.dot(slopes, Matrices.times(peak.curvature().inverse, slopes))
                    + respondents.covariance(new double[][] {unexplained.apply(influence)})[0][0];
        };
    }

    /** Ratios do not need the cases whom the lab has not come to, but a hazard does. */
    private void checkCasesCounted(double from, double to) {
        Cohort people = respondents.inclusion.axis().people();
        double missing = respondents.cases.stream()
                .filter(each -> {
                    double time = each.failureTime().value();
                    return from < time && time <= to;
                })
                .mapToInt(each -> respondents.response(people.rowOf(each.id())) == 0 ? 1 : 0)
                .average()
                .orElse(0);
        if (missing > Representation.HARMLESS_MISSING) {
            throw new UnfitModelException("nobody who is measured stands for " + Math.round(100 * missing)
                    + "% of the cases in its interval. Wait for the lab, or end the interval earlier");
        }
    }

    private CoxLikelihood.Martingales martingales(RiskModel model, Maximum peak) {
        return likelihood.martingales(requireNonNull(model.risks(peak.point().theta)));
    }

    private double[][] dfbetas(CoxLikelihood.Martingales martingales, Maximum peak) {
        double[][] scores =
                Arrays.stream(martingales.scores()).map(this::byRespondent).toArray(double[][]::new);
        return Arrays.stream(peak.curvature().inverse)
                .map(row -> Matrices.combine(scores, row))
                .toArray(double[][]::new);
    }

    private double[] byRespondent(double[] byRow) {
        double[] totals = new double[respondents.rows.length];
        for (int row = 0; row < byRow.length; row++) {
            totals[owners[row]] += byRow[row];
        }
        return totals;
    }
}
