package org.countermatch.core.study.variable;

import org.countermatch.core.document.Section;
import org.countermatch.core.series.RecordSeries;
import org.jspecify.annotations.Nullable;

/**
 * How long a record covers, as a prescription does: from the day after its date, for as many days as it has from its date to its end, both
 * included, and then for some days of grace.
 *
 * @param days how long a record with no end lasts; null if every record needs an end
 */
public record Supply(@Nullable Integer days, int graceDays) {
    private static final int MOST_DAYS = 100_000;

    public static Supply read(Section section) {
        return new Supply(
                section.has("supplyDays") ? section.integer("supplyDays", 0, MOST_DAYS) : null,
                section.has("graceDays") ? section.integer("graceDays", 0, MOST_DAYS) : 0);
    }

    /** The last day that a record covers. */
    double stop(RecordSeries records, int record) {
        double end = records.end(record);
        return (Double.isNaN(end) ? records.date(record) + (days == null ? 0 : days) : end + 1) + graceDays;
    }

    /** The last day of the unbroken cover that starts with the first record; infinite if there is none. */
    public double firstStop(RecordSeries records) {
        double stop = records.first();
        for (int record = 0; record < records.size() && records.date(record) <= stop; record++) {
            stop = Math.max(stop, stop(records, record));
        }
        return stop;
    }
}
