package org.countermatch.tables;

import org.countermatch.core.InputError;
import org.countermatch.core.cohort.Amendment;
import org.jspecify.annotations.Nullable;

/**
 * An amendment, and where it came from.
 *
 * @param source what messages call the table
 * @param row the first of its rows; 0 if no file stands behind it
 */
public record Report(String source, long row, Amendment amendment) {
    public InputError error(@Nullable String column, String message) {
        return new InputError(source, row == 0 ? null : row, column, message);
    }
}
