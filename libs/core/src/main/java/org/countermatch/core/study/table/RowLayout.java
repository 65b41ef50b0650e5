package org.countermatch.core.study.table;

/** What a row of the subjects table stands for. */
public enum RowLayout {
    PEOPLE,
    /** Start-stop rows: a person has one for each stretch of follow-up, with the values that held in it. */
    INTERVALS
}
