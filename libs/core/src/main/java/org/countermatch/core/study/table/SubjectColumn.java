package org.countermatch.core.study.table;

import org.countermatch.core.Words;

/** The columns of the subjects table that are not variables. */
public enum SubjectColumn {
    ID,
    BIRTH,
    ENTRY,
    EXIT,
    EVENT,
    /** In place of the event: when it happened, and empty if it did not. */
    EVENT_DATE;

    /** The key under {@code columns}, which is also the column's default name. */
    public String key() {
        return Words.camelCase(this);
    }
}
