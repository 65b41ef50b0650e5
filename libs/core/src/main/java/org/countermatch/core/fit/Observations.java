package org.countermatch.core.fit;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The data for one model: the rows that have all of its variables, and their likelihood. */
interface Observations {
    String CASE_NOT_MEASURED = "caseNotMeasured";
    String NO_MEASURED_CONTROL = "noMeasuredControl";
    String NO_POSSIBLE_CONTROL = "noPossibleControl";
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

    /** If not, its inverse information is not the covariance, and it gives no likelihood ratio tests. */
    default boolean trueLikelihood() {
        return true;
    }

    default double[][] covariance(RiskModel model, Maximum peak) {
        return peak.curvature().inverse;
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
}
