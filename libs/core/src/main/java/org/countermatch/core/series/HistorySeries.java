package org.countermatch.core.series;

import java.util.Arrays;
import org.countermatch.core.Decimals;
import org.countermatch.core.Moment;
import org.countermatch.core.RoundingNoise;

/** The changes of one person's history, in order of time. */
public final class HistorySeries {
    public static final HistorySeries EMPTY = new HistorySeries(new double[0], false);

    private final double[] numbers;
    private final boolean dates;

    /** It takes over the numbers: each change's time, and then its value. */
    public HistorySeries(double[] numbers, boolean dates) {
        this.numbers = numbers;
        this.dates = dates && numbers.length > 0;
    }

    public int size() {
        return numbers.length / 2;
    }

    public boolean dates() {
        return dates;
    }

    public double time(int change) {
        return numbers[2 * change];
    }

    public double value(int change) {
        return numbers[2 * change + 1];
    }

    /** How many changes are dated strictly before the time less the lag. Where near ties are merged, noise makes none earlier. */
    public int changesBefore(double calendarTime, double lag, boolean merging) {
        double until = Decimals.subtract(calendarTime, dates ? lag * Moment.DAYS_PER_YEAR : lag);
        int low = 0;
        for (int high = size(); low < high; ) {
            int middle = (low + high) >>> 1;
            if (time(middle) < until) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        while (merging && !dates && low > 0 && RoundingNoise.explains(time(low - 1), until)) {
            low--;
        }
        return low;
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof HistorySeries series && dates == series.dates && Arrays.equals(numbers, series.numbers);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(numbers);
    }
}
