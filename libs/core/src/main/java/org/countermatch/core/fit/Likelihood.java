package org.countermatch.core.fit;

import org.jspecify.annotations.Nullable;

/** A log likelihood as a function of the rows' log relative risks η. */
interface Likelihood {
    /** Null where the risks are too extreme to compute with. */
    @Nullable
    Score score(RiskModel.Risks risks);

    /** The log likelihood ℓ with its derivatives. */
    final class Score {
        double value;
        /** ∂ℓ/∂η for each row: observed minus expected. */
        final double[] residuals;
        /** The variance of the score by the parameters: the information, less the risk model's own curvature. */
        final double[][] variance;

        Score(RiskModel.Risks risks) {
            residuals = new double[risks.log.length];
            variance = new double[risks.width][risks.width];
        }
    }
}
