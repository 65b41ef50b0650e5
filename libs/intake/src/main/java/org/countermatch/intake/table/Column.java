package org.countermatch.intake.table;

/** A column that a reader asked for. If the file lacks it, its index is −1 and every cell is missing. */
public record Column(String name, int index) {
    /** What its cells are read as, which decides whose spelling they bear on. */
    public enum Kind {
        TEXT,
        NUMBER,
        TIME
    }

    public boolean present() {
        return index >= 0;
    }
}
