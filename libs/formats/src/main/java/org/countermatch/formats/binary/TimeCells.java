package org.countermatch.formats.binary;

import java.time.LocalDate;
import java.util.Locale;

/** Dates and times as cells, in ISO form. Days and seconds count from the start of 1970. */
public final class TimeCells {
    public static final long DAY = 86_400;
    /** The day from which SAS and Stata count. */
    public static final long YEAR_1960 = -3653;

    private static final double MOST_DAYS = 3e8;
    private static final DataFile.Opaque OUT_OF_RANGE = new DataFile.Opaque("a date or time that is out of range", "");

    private TimeCells() {}

    public static Object date(double days) {
        if (!(Math.abs(days) < MOST_DAYS)) {
            return OUT_OF_RANGE;
        }
        String text = LocalDate.ofEpochDay((long) Math.floor(days)).toString();
        return text.startsWith("+") ? text.substring(1) : text;
    }

    /** Seconds since a day's start. They are kept to the millisecond, below which a double of that size has only noise. */
    public static Object dateTime(long epochDay, double seconds) {
        if (!(Math.abs(seconds) < MOST_DAYS * DAY)) {
            return OUT_OF_RANGE;
        }
        long millis = Math.round(seconds * 1000);
        return dateTime(epochDay * DAY + Math.floorDiv(millis, 1000), Math.floorMod(millis, 1000) * 1_000_000L, "");
    }

    public static Object dateTime(long seconds, long nanos, String zone) {
        Object date = date((double) Math.floorDiv(seconds, DAY));
        return date instanceof String text ? text + "T" + clock(Math.floorMod(seconds, DAY), nanos) + zone : date;
    }

    /** A time of day, or a duration, whose hours may pass 24. */
    public static Object clock(double seconds) {
        if (!(Math.abs(seconds) < 1e12)) {
            return OUT_OF_RANGE;
        }
        long micros = Math.round(Math.abs(seconds) * 1e6);
        return (seconds < 0 ? "-" : "") + clock(micros / 1_000_000, micros % 1_000_000 * 1000);
    }

    private static String clock(long seconds, long nanos) {
        String whole = two(seconds / 3600) + ":" + two(seconds / 60 % 60) + ":" + two(seconds % 60);
        return nanos == 0
                ? whole
                : whole + String.format(Locale.ROOT, ".%09d", nanos).replaceFirst("0+$", "");
    }

    private static String two(long number) {
        return number < 10 ? "0" + number : Long.toString(number);
    }
}
