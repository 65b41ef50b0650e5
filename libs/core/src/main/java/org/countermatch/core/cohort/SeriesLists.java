package org.countermatch.core.cohort;

import java.util.AbstractList;
import java.util.List;
import java.util.Objects;
import java.util.RandomAccess;
import org.countermatch.core.Moment;
import org.countermatch.core.series.ExposureSeries;
import org.countermatch.core.series.HistorySeries;

/** Shows a series as the list that a {@link Person} has, without a copy, and takes it out again. */
final class SeriesLists {
    private SeriesLists() {}

    static List<HistoryEntry> entries(HistorySeries series) {
        return new Entries(series);
    }

    static List<ExposurePeriod> periods(ExposureSeries series) {
        return new Periods(series);
    }

    static HistorySeries history(List<HistoryEntry> entries) {
        if (entries instanceof Entries shown) {
            return shown.series;
        }
        double[] numbers = new double[2 * entries.size()];
        int at = 0;
        for (HistoryEntry entry : entries) {
            numbers[at++] = entry.time().value();
            numbers[at++] = entry.value();
        }
        return new HistorySeries(numbers, at > 0 && entries.get(0).time().date());
    }

    static ExposureSeries exposure(List<ExposurePeriod> periods) {
        if (periods instanceof Periods shown) {
            return shown.series;
        }
        double[] numbers = new double[3 * periods.size()];
        int at = 0;
        for (ExposurePeriod period : periods) {
            Moment end = period.end();
            numbers[at++] = period.start().value();
            numbers[at++] = end == null ? Double.NaN : end.value();
            numbers[at++] = Objects.requireNonNullElse(period.intensity(), Double.NaN);
        }
        return new ExposureSeries(numbers, at > 0 && periods.get(0).start().date());
    }

    private static final class Entries extends AbstractList<HistoryEntry> implements RandomAccess {
        final HistorySeries series;

        Entries(HistorySeries series) {
            this.series = series;
        }

        @Override
        public HistoryEntry get(int index) {
            return new HistoryEntry(new Moment(series.time(index), series.dates()), series.value(index));
        }

        @Override
        public int size() {
            return series.size();
        }
    }

    private static final class Periods extends AbstractList<ExposurePeriod> implements RandomAccess {
        final ExposureSeries series;

        Periods(ExposureSeries series) {
            this.series = series;
        }

        @Override
        public ExposurePeriod get(int index) {
            return new ExposurePeriod(
                    new Moment(series.start(index), series.dates()),
                    Double.isNaN(series.end(index)) ? null : new Moment(series.end(index), series.dates()),
                    Double.isNaN(series.intensity(index)) ? null : series.intensity(index));
        }

        @Override
        public int size() {
            return series.size();
        }
    }
}
