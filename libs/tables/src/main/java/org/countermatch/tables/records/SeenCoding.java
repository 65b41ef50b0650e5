package org.countermatch.tables.records;

import java.util.List;
import org.countermatch.core.codes.Coding;

/** A coding that a table has, with what the study's lists make of it and how often it came. */
public final class SeenCoding {
    private final int number;
    private final Coding coding;
    private final String folded;
    private final List<String> lists;
    private final boolean nearMatch;
    private long rows;
    private double first = Double.POSITIVE_INFINITY;
    private double last = Double.NEGATIVE_INFINITY;

    SeenCoding(int number, Coding coding, List<String> lists, boolean nearMatch) {
        this.number = number;
        this.coding = coding;
        this.lists = lists;
        this.nearMatch = nearMatch;
        folded = Coding.fold(coding.code());
    }

    public Coding coding() {
        return coding;
    }

    /** The code as it identifies a record that has no key. */
    public String folded() {
        return folded;
    }

    /** The names of the lists that match it. */
    public List<String> lists() {
        return lists;
    }

    /** Deletions aside. */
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
