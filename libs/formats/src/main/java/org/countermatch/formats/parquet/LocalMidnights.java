package org.countermatch.formats.parquet;

import java.util.Set;
import java.util.TreeSet;
import org.countermatch.formats.binary.TimeCells;

/**
 * Tells a column of instants that are dates: each was midnight where the file was written. East of Greenwich such an instant falls on the day
 * before in UTC. Real times of day take many values, and midnights only those of a zone's few offsets.
 */
final class LocalMidnights {
    private static final int MOST_OFFSETS = 5;
    /** A zone's offsets lie within this of each other, through summer time and its history. */
    private static final long SPREAD = 2 * 3600;

    private static final long NOON = TimeCells.DAY / 2;
    /** When it is midnight in the zone furthest east. */
    private static final long EARLIEST = 10 * 3600;

    private static final long QUARTER = 900;

    /** A few instants at one hour of the working day may be just that. */
    private static final int ENOUGH = 10;

    private static final long EVENING = 20 * 3600;

    private long values;

    /** Seconds of the day in UTC, with midnight as the day's end. */
    private final TreeSet<Long> clocks = new TreeSet<>();

    /** Returns whether the column can still be one. */
    boolean add(long second, boolean whole) {
        values++;
        clocks.add(whole ? Math.floorMod(second - 1, TimeCells.DAY) + 1 : -1);
        return possible();
    }

    /** Follows the last value. Noon alone is a common way to store a date, and is that date in UTC. */
    boolean areEastOfGreenwich() {
        return possible()
                && !clocks.equals(Set.of(NOON))
                && clocks.stream().anyMatch(clock -> clock % QUARTER == 0 && clock < TimeCells.DAY)
                && (values >= ENOUGH || clocks.first() >= EVENING);
    }

    /** The day that starts at such an instant, as days since 1970. */
    static long day(long second) {
        return Math.floorDiv(second - 1, TimeCells.DAY) + 1;
    }

    private boolean possible() {
        return clocks.isEmpty()
                || (clocks.size() <= MOST_OFFSETS
                        && clocks.first() >= EARLIEST
                        && clocks.last() - clocks.first() <= SPREAD);
    }
}
