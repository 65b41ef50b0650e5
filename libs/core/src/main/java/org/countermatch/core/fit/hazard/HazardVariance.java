package org.countermatch.core.fit.hazard;

/** The variance of a sum of a baseline hazard's steps. */
public interface HazardVariance {
    /**
     * Of one such sum.
     *
     * @param heights what each step adds to it
     * @param slopes its derivatives by the parameters
     */
    double of(double[] heights, double[] slopes);
}
