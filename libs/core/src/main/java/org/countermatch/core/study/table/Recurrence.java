package org.countermatch.core.study.table;

/** What becomes of start-stop rows that follow a person's event. */
public enum Recurrence {
    /** They are refused. */
    SINGLE,
    /** They are dropped: the study is of first events. */
    FIRST
}
