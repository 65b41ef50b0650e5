package org.countermatch.core.study.design;

/** The axis on which risk sets are formed. */
public enum Timescale {
    /** Entry and exit as given. */
    TIME,
    AGE,
    SINCE_ENTRY
}
