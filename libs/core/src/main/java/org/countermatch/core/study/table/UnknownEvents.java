package org.countermatch.core.study.table;

/** What becomes of someone whose event is missing, in a column that has a code for no event. */
public enum UnknownEvents {
    CENSOR,
    LEAVE_OUT
}
