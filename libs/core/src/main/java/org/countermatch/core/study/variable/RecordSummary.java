package org.countermatch.core.study.variable;

import java.util.Optional;
import org.countermatch.core.Decimals;
import org.countermatch.core.document.Section;
import org.countermatch.core.series.RecordSeries;
import org.jspecify.annotations.Nullable;

/**
 * One statistic of the records that are seen.
 *
 * @param initial the last value of someone who has none
 */
public record RecordSummary(
        String name,
        String codes,
        Statistic statistic,
        Lookback lookback,
        @Nullable Double initial,
        ValueRule values) implements RecordVariable {
    /** The sum and the last value pass over records that have no value. */
    public enum Statistic {
        EVER,
        COUNT,
        SUM,
        LAST
    }

    static RecordSummary read(String name, Section section, Statistic statistic) {
        return new RecordSummary(
                name,
                section.text("codes"),
                statistic,
                Lookback.read(section, true),
                statistic == Statistic.LAST && section.has("initial") ? section.number("initial") : null,
                statistic == Statistic.SUM || statistic == Statistic.LAST
                        ? ValueRule.read(section, statistic == Statistic.SUM)
                        : ValueRule.NONE);
    }

    public boolean readsValues() {
        return statistic == Statistic.SUM || statistic == Statistic.LAST;
    }

    @Override
    public @Nullable Object valueAt(PersonData person, double calendarTime, boolean merging) {
        RecordSeries records = dataOf(person);
        double time = lookback.time(person, calendarTime);
        int first = lookback.first(records, time);
        int beyond = lookback.beyond(records, time);
        return switch (statistic) {
            case EVER -> Double.valueOf(first < beyond ? 1 : 0);
            case COUNT -> Double.valueOf(beyond - first);
            case SUM -> Double.valueOf(sum(records, first, beyond));
            case LAST -> last(records, first, beyond);
        };
    }

    @Override
    public int phaseAt(PersonData person, double calendarTime, boolean merging) {
        RecordSeries records = dataOf(person);
        double time = lookback.time(person, calendarTime);
        boolean onlyGrows =
                Double.isInfinite(lookback.window()) && (statistic == Statistic.EVER || statistic == Statistic.COUNT);
        return onlyGrows ? 0 : lookback.first(records, time) + lookback.beyond(records, time);
    }

    @Override
    public Optional<String> keyForCompleteness() {
        return statistic == Statistic.LAST && initial == null ? Optional.of("initial") : Optional.empty();
    }

    /** As decimals, so that a sum which lands on a cut falls on the right side of it. */
    private static double sum(RecordSeries records, int first, int beyond) {
        double sum = 0;
        for (int i = first; i < beyond; i++) {
            sum = Double.isNaN(records.value(i)) ? sum : Decimals.add(sum, records.value(i));
        }
        return sum;
    }

    private @Nullable Double last(RecordSeries records, int first, int beyond) {
        int last = -1;
        for (int i = beyond - 1; i >= first && (last < 0 || records.date(i) == records.date(last)); i--) {
            last = !Double.isNaN(records.value(i)) && (last < 0 || records.value(i) > records.value(last)) ? i : last;
        }
        return last < 0 ? initial : Double.valueOf(records.value(last));
    }
}
