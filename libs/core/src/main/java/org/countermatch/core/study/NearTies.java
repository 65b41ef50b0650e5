package org.countermatch.core.study;

/** What becomes of times that differ only by rounding noise. */
public enum NearTies {
    MERGED,
    DISTINCT
}
