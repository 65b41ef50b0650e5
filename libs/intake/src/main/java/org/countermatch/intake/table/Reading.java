package org.countermatch.intake.table;

import java.util.List;

/**
 * What there is to say of a table that has been read.
 *
 * @param rows how many rows of data it had
 * @param leftOut the ids of those who have a row, but whom {@code unknownEvents} keeps out of the cohort
 */
public record Reading(long rows, List<String> ignoredColumns, List<String> warnings, List<String> leftOut) {
    public Reading(long rows, List<String> ignoredColumns, List<String> warnings) {
        this(rows, ignoredColumns, warnings, List.of());
    }
}
