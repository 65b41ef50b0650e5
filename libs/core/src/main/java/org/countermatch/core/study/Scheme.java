package org.countermatch.core.study;

import org.jspecify.annotations.Nullable;

/** A way to draw a set from the people who are eligible for it. */
public sealed interface Scheme
        permits CounterMatching, SimpleSampling, FullCohort, CaseBase, RandomizedRecruitment, Quota, Balanced {
    /** The most members that a stratum may be asked to give. */
    int MOST_PER_STRATUM = 10_000;

    /** The variable that defines the strata; null where there is only one. */
    default @Nullable Variable by() {
        return null;
    }

    default Strata strata() {
        return Strata.one();
    }

    /** False while the strata still wait for data to fix them. No set is drawn until then. */
    default boolean resolved() {
        return true;
    }
}
