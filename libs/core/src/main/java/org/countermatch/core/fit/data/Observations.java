package org.countermatch.core.fit.data;

import java.util.List;
import java.util.Map;
import org.countermatch.core.fit.Details;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.UnfitModelException;
import org.countermatch.core.fit.algebra.Matrices;
import org.countermatch.core.fit.hazard.CumulativeHazard;
import org.countermatch.core.fit.hazard.HazardVariance;
import org.countermatch.core.fit.likelihood.CaseScore;
import org.countermatch.core.fit.likelihood.CoxLikelihood;
import org.countermatch.core.fit.likelihood.HazardStep;
import org.countermatch.core.fit.likelihood.Likelihood;
import org.countermatch.core.fit.likelihood.Objective;
import org.countermatch.core.fit.likelihood.RiskModel;
import org.countermatch.core.fit.matrix.ModelMatrix;
import org.countermatch.core.fit.matrix.Rows;
import org.countermatch.core.fit.solve.Maximum;
import org.countermatch.core.study.model.Model;
import org.jspecify.annotations.Nullable;

/** The data for one model: the rows that have all of its variables, and their likelihood. */
public interface Observations {
    String CASE_NOT_MEASURED = "caseNotMeasured";
    String NO_MEASURED_CONTROL = "noMeasuredControl";
    String NO_POSSIBLE_CONTROL = "noPossibleControl";
    String NO_CONTROL_IN_SUBSET = "noControlInSubset";
    String NO_CASE = "noCase";
    String STILL_DRAWING = "stillDrawing";

    Rows rows();

    Likelihood likelihood();

    int sets();

    /** How many sets could not be used, by reason. */
    Map<String, Integer> leftOut();

    List<String> warnings();

    /**
     * The steps of the cumulative baseline hazard.
     *
     * @throws UnfitModelException if this data cannot give them
     */
    default List<HazardStep> hazard(ModelMatrix matrix, RiskModel model, double[] theta) {
        throw new UnfitModelException("it needs sets with one case each");
    }

    /** Why the likelihood must not be used on this data, if there is a reason. */
    default @Nullable String objection() {
        return null;
    }

    /** Why these measurements are not yet a basis for an estimate, if they are not. */
    default @Nullable String awaited() {
        return null;
    }

    /** Null unless the likelihood is that of pairs, whose bounds and tests are scaled to the covariance. */
    default Details.@Nullable Pairs pairs() {
        return null;
    }

    /** If not, its inverse information is not the covariance, and it gives no AIC. */
    default boolean trueLikelihood() {
        return true;
    }

    default double[][] covariance(RiskModel model, Maximum peak) {
        return peak.curvature().inverse;
    }

    /** Throws {@link UnfitModelException} if this data cannot give it. */
    default CumulativeHazard cumulativeHazard(ModelMatrix matrix, RiskModel model, Maximum peak) {
        double[] theta = peak.point().theta;
        return new CumulativeHazard(hazard(matrix, model, theta), matrix, model, theta, hazardVariance(model, peak));
    }

    default HazardVariance hazardVariance(RiskModel model, Maximum peak) {
        return (heights, slopes) ->
                Matrices.dot(heights, heights) + Matrices.dot(slopes, Matrices.times(peak.curvature().inverse, slopes));
    }

    /** Whether its covariance is meant for Wald tests, where there are no likelihood ratio tests. */
    default boolean hasWaldTests() {
        return false;
    }

    default List<Estimate.BaselineOdds> baselineOdds(ModelMatrix matrix, RiskModel model, Maximum peak) {
        return List.of();
    }

    /** The cases that the fit used. Throws {@link UnfitModelException} if this data cannot give them. */
    default List<CaseScore> cases(Likelihood fitted, RiskModel.Risks risks) {
        if (fitted instanceof CoxLikelihood cox) {
            return cox.cases(risks);
        }
        throw new UnfitModelException("it needs sets with one case each");
    }

    default Objective objective(ModelMatrix matrix) {
        return new Objective(matrix.risks(matrix.cells()), likelihood());
    }

    default ModelMatrix matrix(Model model) {
        return ModelMatrix.of(model, rows(), sets(), this::likelihood);
    }
}
