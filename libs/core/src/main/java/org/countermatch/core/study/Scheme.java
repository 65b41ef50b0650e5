package org.countermatch.core.study;

/** A way to draw a set from the people who are eligible for it. */
public sealed interface Scheme permits CounterMatching, SimpleSampling, FullCohort {
    /** The most members that a stratum may be asked to give. */
    int MOST_PER_STRATUM = 10_000;

    /** False while the strata still wait for data to fix them. No set is drawn until then. */
    default boolean resolved() {
        return true;
    }
}
