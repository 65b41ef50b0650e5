package org.countermatch.core.fit.estimator;

import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.UnfitModelException;
import org.countermatch.core.fit.hazard.CumulativeHazard;
import org.countermatch.core.study.model.Term;

/** An estimate, the levels of its model's factors, and how to get its baseline hazard if it has converged. */
public record EstimatorResult(
        Estimate estimate, Map<Term.Factor, List<String>> levels, Supplier<CumulativeHazard> hazard) {
    public static EstimatorResult without(Estimate estimate) {
        return new EstimatorResult(estimate, Map.of(), () -> {
            throw new UnfitModelException("the fit has not converged");
        });
    }
}
