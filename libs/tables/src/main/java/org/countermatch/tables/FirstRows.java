package org.countermatch.tables;

import java.util.Arrays;
import org.countermatch.core.cohort.Ids;
import org.jspecify.annotations.Nullable;

/** The row in which each id first stood, in little memory, since a subjects table can have millions. */
final class FirstRows {
    private final Ids ids = new Ids();
    private long[] rows = new long[8];

    /** Returns the earlier row of an id that is repeated, and otherwise null. */
    @Nullable
    Long putIfAbsent(String id, long row) {
        int known = ids.size();
        int number = ids.add(id);
        if (number < known) {
            return rows[number];
        }
        rows = number < rows.length ? rows : Arrays.copyOf(rows, number + number / 2);
        rows[number] = row;
        return null;
    }

    boolean contains(String id) {
        return ids.find(id) >= 0;
    }
}
