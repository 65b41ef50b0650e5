package org.countermatch.core.study.table;

import org.countermatch.core.Words;

/** The columns of the sets table that another tool's file may call otherwise. */
public enum SetsColumn {
    SET,
    CASE,
    WEIGHT;

    /** The key under {@code columns}, which is also the column's default name. */
    public String key() {
        return Words.camelCase(this);
    }
}
