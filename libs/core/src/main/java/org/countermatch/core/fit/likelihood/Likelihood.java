package org.countermatch.core.fit.likelihood;

import org.jspecify.annotations.Nullable;

/** A log likelihood as a function of the rows' log relative risks η. */
public interface Likelihood {
    /** In place of a row. Where the baseline odds is estimated, a member is set against nobody, whose η is zero. */
    int NOBODY = -1;

    Score score(RiskModel.Risks risks);

    /**
     * Names pairs of rows: a case, and a rival who could have been the case instead. If under these values any case is below any of
     * its rivals, then that is so in one of the pairs. The work is of the order of the rows.
     */
    void rivals(double[] values, Rivals each);

    /** What this tends to when η + t × level runs to infinity with t. Levels are whole numbers, and no case's is below a rival's. */
    Likelihood limit(double[] levels);

    /** Takes the row of a case and that of a rival. */
    interface Rivals {
        void accept(int winner, int rival);
    }

    static double at(double[] values, int row) {
        return row == NOBODY ? 0 : values[row];
    }

    /** The row with the higher value. Any row is preferred to nobody. */
    static int higher(double[] values, int a, int b) {
        return a == NOBODY || (b != NOBODY && values[b] > values[a]) ? b : a;
    }

    static int lower(double[] values, int a, int b) {
        return a == NOBODY || (b != NOBODY && values[b] < values[a]) ? b : a;
    }

    /** The log likelihood ℓ with its derivatives. */
    final class Score {
        double value;
        /** ∂ℓ/∂η for each row: observed minus expected. */
        public final double[] residuals;
        /** The variance of the score by the parameters: the information, less the risk model's own curvature. */
        public final double[][] variance;

        /** What rows that are not kept add; null where there are none. */
        MovingRisks.@Nullable Sums moving;

        Score(RiskModel.Risks risks) {
            residuals = new double[risks.log.length];
            variance = new double[risks.width][risks.width];
        }
    }
}
