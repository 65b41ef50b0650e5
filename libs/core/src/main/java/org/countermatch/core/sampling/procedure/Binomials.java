package org.countermatch.core.sampling.procedure;

import org.apache.commons.math3.special.Gamma;

/** Binomial coefficients too large for a double. */
final class Binomials {
    private Binomials() {}

    /** log C(n, k), in constant time; minus infinity where there is no such choice. */
    static double log(long n, long k) {
        return k < 0 || k > n
                ? Double.NEGATIVE_INFINITY
                : Gamma.logGamma(n + 1.0) - Gamma.logGamma(k + 1.0) - Gamma.logGamma(n - k + 1.0);
    }
}
