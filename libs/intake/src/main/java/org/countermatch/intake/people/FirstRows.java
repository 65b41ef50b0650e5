package org.countermatch.intake.people;

import java.util.Arrays;

/** The row in which each of a table's ids first stood, by the id's number. */
final class FirstRows {
    private int[] rows = new int[8];

    /** Returns the earlier row of an id that is repeated, and otherwise 0. */
    long add(int person, long row) {
        rows = person < rows.length ? rows : Arrays.copyOf(rows, person + person / 2);
        if (rows[person] != 0) {
            return rows[person];
        }
        rows[person] = (int) Math.min(row, Integer.MAX_VALUE);
        return 0;
    }
}
