package org.countermatch.intake.records;

import java.util.List;
import java.util.Map;
import org.countermatch.core.codes.Coding;

/** A coding that a table has, with what the study's lists make of it and how often it came. */
public final class SeenCoding {
    private final int number;
    private final Coding coding;
    private final String identity;
    private final boolean kept;
    private final List<String> lists;
    private final Map<String, String> lacked;
    private final boolean nearMatch;
    private long rows;
    private double first = Double.POSITIVE_INFINITY;
    private double last = Double.NEGATIVE_INFINITY;

    SeenCoding(
            int number,
            Coding coding,
            boolean kept,
            List<String> lists,
            Map<String, String> lacked,
            boolean nearMatch) {
        this.number = number;
        this.coding = coding;
        this.lists = lists;
        this.nearMatch = nearMatch;
        this.kept = kept;
        this.lacked = lacked;
        identity = coding.identity();
    }

    public Coding coding() {
        return coding;
    }

    /** The code as it identifies a record that has no key. */
    public String identity() {
        return identity;
    }

    /** Whether some list has its code. Such a record is kept whatever its other columns hold, so that a list can change its mind on those. */
    public boolean kept() {
        return kept;
    }

    /** By each list that cannot judge it, the column that it lacks. */
    Map<String, String> lacked() {
        return lacked;
    }

    /** The names of the lists that match it. */
    public List<String> lists() {
        return lists;
    }

    /** Deletions aside. A row counts under its coding with no other columns. */
    public long rows() {
        return rows;
    }

    /** The earliest date; infinite if no row had one. */
    public double first() {
        return first;
    }

    public double last() {
        return last;
    }

    int number() {
        return number;
    }

    /** Whether the same code could match with another system or morphology, so that a row with it may correct one that is kept. */
    boolean isNearMatch() {
        return nearMatch;
    }

    void count(double date) {
        rows++;
        first = date < first ? date : first;
        last = date > last ? date : last;
    }
}
