package org.countermatch.core;

import org.jspecify.annotations.Nullable;

/**
 * One thing wrong with a user's input.
 *
 * @param source the file or table
 * @param row counted as a spreadsheet shows it
 * @param column a column of a table, or a key of a study
 */
public record InputError(
        @Nullable String source,
        @Nullable Long row,
        @Nullable String column,
        String message) {

    @Override
    public String toString() {
        String place = ((source == null ? "" : source) + (row == null ? "" : " row " + row)).strip();
        return place.isEmpty() ? message : place + ": " + message;
    }
}
