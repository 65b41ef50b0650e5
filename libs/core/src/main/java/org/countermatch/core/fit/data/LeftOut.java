package org.countermatch.core.fit.data;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.variable.Variable;

/** Tells the people whom the lab has still to measure from those who lack only a covariate, which no assay will bring. */
public final class LeftOut {
    public static final String CASE_MISSING_COVARIATE = "caseMissingCovariate";
    public static final String CONTROLS_MISSING_COVARIATE = "controlsMissingCovariate";

    private final List<String> measured;

    LeftOut(Model model) {
        measured = model.needed().stream()
                .filter(Variable::measured)
                .map(Variable::name)
                .toList();
    }

    boolean isMeasured(Map<String, Object> values) {
        return values.keySet().containsAll(measured);
    }

    /** The reason for a set none of whose cases has every variable. */
    String ofCases(Stream<Map<String, Object>> cases) {
        return cases.anyMatch(this::isMeasured) ? CASE_MISSING_COVARIATE : Observations.CASE_NOT_MEASURED;
    }

    /** The reason for a set none of whose controls has. */
    String ofControls(Stream<Map<String, Object>> controls) {
        return controls.anyMatch(this::isMeasured) ? CONTROLS_MISSING_COVARIATE : Observations.NO_MEASURED_CONTROL;
    }
}
