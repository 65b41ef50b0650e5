package org.countermatch.core.fit.algebra;

import org.apache.commons.math3.special.Gamma;

/** The distribution to which the Wald, score and likelihood ratio tests refer. */
public final class ChiSquare {
    private ChiSquare() {}

    /** The upper tail, worked out directly: one minus the distribution function would round a small p to 0. */
    public static double p(double statistic, int df) {
        return Gamma.regularizedGammaQ(df / 2.0, statistic / 2);
    }
}
