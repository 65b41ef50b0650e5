package org.countermatch.core.study;

import java.util.stream.IntStream;
import org.countermatch.core.Moment;
import org.countermatch.core.document.Section;
import org.countermatch.core.series.RecordSeries;
import org.jspecify.annotations.Nullable;

/**
 * The time that records cover, as prescriptions do: each from the day after its date to its end, and some days of grace.
 * The value is whether T is covered, or as a duration the years that are, each day counted once.
 *
 * @param series the code list
 * @param supplyDays how long a record with no end lasts
 */
public record RecordCover(
        String name,
        String series,
        boolean duration,
        @Nullable Integer supplyDays,
        int graceDays,
        Lookback lookback) implements RecordVariable {
    private static final int MOST_DAYS = 100_000;

    static RecordCover read(String name, Section section, boolean duration) {
        return new RecordCover(
                name,
                section.text("codes"),
                duration,
                section.has("supplyDays") ? section.integer("supplyDays", 0, MOST_DAYS) : null,
                section.has("graceDays") ? section.integer("graceDays", 0, MOST_DAYS) : 0,
                Lookback.read(section, duration));
    }

    @Override
    public Object valueAt(PersonData person, double calendarTime, boolean merging) {
        RecordSeries records = dataOf(person);
        double time = lookback.time(person, calendarTime);
        double counted = time - lookback.window();
        double days = 0;
        boolean covered = false;
        for (int i = 0, beyond = lookback.beyond(records, time); i < beyond; i++) {
            double stop = stop(records, i);
            covered |= time <= stop;
            days += Math.max(0, Math.min(stop, time) - Math.max(records.date(i), counted));
            counted = Math.max(counted, stop);
        }
        return duration ? days / Moment.DAYS_PER_YEAR : covered ? 1.0 : 0.0;
    }

    @Override
    public int phaseAt(PersonData person, double calendarTime, boolean merging) {
        RecordSeries records = dataOf(person);
        double time = lookback.time(person, calendarTime);
        return edgesBefore(records, time) + edgesBefore(records, time - lookback.window());
    }

    @Override
    public boolean isInDoubt(RecordSeries records) {
        return supplyDays == null && IntStream.range(0, records.size()).anyMatch(i -> Double.isNaN(records.end(i)));
    }

    @Override
    public String doubt() {
        return "a record of " + series + " with no end. For " + name
                + " it covers only the days of grace; set supplyDays.";
    }

    private int edgesBefore(RecordSeries records, double time) {
        int starts = records.before(time);
        int edges = starts;
        for (int i = 0; i < starts; i++) {
            edges += stop(records, i) < time ? 1 : 0;
        }
        return edges;
    }

    private double stop(RecordSeries records, int record) {
        double end = records.end(record);
        return (Double.isNaN(end) ? records.date(record) + (supplyDays == null ? 0 : supplyDays) : end) + graceDays;
    }
}
