package org.countermatch.intake.records;

import org.jspecify.annotations.Nullable;

/**
 * A row of the records table that may change what is stored.
 *
 * @param person the id's number among the sink's ids; −1 in a removal by key
 * @param key without one, the rows of a table that share the person, the date and the code together replace those that are stored
 * @param coding null only in a removal by key
 * @param date days since 1970, as the end is; NaN for none, as for the value
 */
public record RecordRow(
        Effect effect,
        int person,
        @Nullable String key,
        @Nullable SeenCoding coding,
        double date,
        double end,
        double value) {
    /** What becomes of the record that it identifies. */
    public enum Effect {
        PUT,
        DELETE,
        /** No list matches the row, so it is not kept, and neither is any record of an earlier table that it replaces. */
        DROP
    }
}
