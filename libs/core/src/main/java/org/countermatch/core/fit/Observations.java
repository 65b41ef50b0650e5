package org.countermatch.core.fit;

import java.util.List;
import java.util.Map;

/** The data for one model: the rows that have all of its variables, and their likelihood. */
interface Observations {
    String CASE_NOT_MEASURED = "caseNotMeasured";
    String NO_MEASURED_CONTROL = "noMeasuredControl";
    String NO_POSSIBLE_CONTROL = "noPossibleControl";

    List<Map<String, Object>> rows();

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
    List<HazardStep> hazard(ModelMatrix matrix, RiskModel model, double[] theta);
}
