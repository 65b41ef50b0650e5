package org.countermatch.core.study.model;

/** How a model is fitted to a sample. */
public enum Estimator {
    /** Each case against its own set. */
    CONDITIONAL,
    /** Each measured person once, weighted by the inverse of their chance of being sampled. */
    WEIGHTED,
    /** Weighted, with the weights raked to what is known of the whole cohort. */
    CALIBRATED,
    /** Everyone, summed or integrated over the values that were not measured. */
    FULL_LIKELIHOOD;

    /** Whether it has a model for the measured variable. */
    public boolean predicts() {
        return this == CALIBRATED || this == FULL_LIKELIHOOD;
    }
}
