package org.countermatch.core.cohort;

import org.countermatch.core.Moment;

/** The value that a history takes after a time, which is on the same axis as entry and exit. */
public record HistoryEntry(Moment time, double value) {}
