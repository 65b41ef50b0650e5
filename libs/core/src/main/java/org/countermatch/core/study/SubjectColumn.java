package org.countermatch.core.study;

import java.util.Locale;

/** The columns of the subjects table that are not variables. */
public enum SubjectColumn {
    ID,
    BIRTH,
    ENTRY,
    EXIT,
    EVENT;

    /** The key under {@code columns}, which is also the column's default name. */
    public String key() {
        return name().toLowerCase(Locale.ROOT);
    }
}
