package org.countermatch.core.study.design;

/** What becomes of cases who fail at the same time. */
public enum Ties {
    /** They are put in a seeded order, and each is at risk only in the sets up to its own. */
    RANDOM,
    /** Each is at risk in the others' sets. */
    BRESLOW,
    /** They share one set, which has the exact conditional likelihood. */
    GROUPED,
    /** Efron's approximation, for the full cohort. */
    EFRON
}
