package org.countermatch.core.fit;

import java.util.function.Supplier;

/** An estimate, and how to get its baseline hazard if it has converged. */
record Fitted(Estimate estimate, Supplier<CumulativeHazard> hazard) {
    static Fitted without(Estimate estimate) {
        return new Fitted(estimate, () -> {
            throw new UnfitModelException("the fit has not converged");
        });
    }
}
