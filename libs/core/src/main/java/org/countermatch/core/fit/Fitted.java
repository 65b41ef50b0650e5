package org.countermatch.core.fit;

import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.countermatch.core.study.Term;

/** An estimate, the levels of its model's factors, and how to get its baseline hazard if it has converged. */
record Fitted(Estimate estimate, Map<Term.Factor, List<String>> levels, Supplier<CumulativeHazard> hazard) {
    static Fitted without(Estimate estimate) {
        return new Fitted(estimate, Map.of(), () -> {
            throw new UnfitModelException("the fit has not converged");
        });
    }
}
