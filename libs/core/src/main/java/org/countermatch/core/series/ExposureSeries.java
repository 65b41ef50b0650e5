package org.countermatch.core.series;

import java.util.Arrays;
import org.countermatch.core.Decimals;
import org.countermatch.core.Moment;

/** One person's periods of one exposure. They are in order, so that the order of a file's rows cannot reach the last bit of their sum. */
public final class ExposureSeries {
    public static final ExposureSeries EMPTY = new ExposureSeries(new double[0], false);

    private static final int STEADY_DIGITS = 12;

    private final double[] numbers;
    private final boolean dates;

    /** It takes over the numbers: each period's start, end and intensity. An end is NaN if it goes on, and an intensity until it is collected. */
    public ExposureSeries(double[] numbers, boolean dates) {
        this.numbers = numbers;
        this.dates = dates && numbers.length > 0;
    }

    public int size() {
        return numbers.length / 3;
    }

    public boolean dates() {
        return dates;
    }

    public double start(int period) {
        return numbers[3 * period];
    }

    public double end(int period) {
        return numbers[3 * period + 1];
    }

    public double intensity(int period) {
        return numbers[3 * period + 2];
    }

    public boolean hasIntensities() {
        for (int period = 0; period < size(); period++) {
            if (Double.isNaN(intensity(period))) {
                return false;
            }
        }
        return true;
    }

    /** These periods, with no intensity. */
    public ExposureSeries timesOnly() {
        double[] times = numbers.clone();
        for (int period = 0; period < size(); period++) {
            times[3 * period + 2] = Double.NaN;
        }
        return new ExposureSeries(times, dates);
    }

    /** The parts of these periods that lie between two times. A period outside them is left with no length. */
    public ExposureSeries between(double from, double to) {
        double[] parts = numbers.clone();
        for (int period = 0; period < size(); period++) {
            parts[3 * period] = Math.max(start(period), from);
            parts[3 * period + 1] = Math.max(parts[3 * period], end(period) < to ? end(period) : to);
        }
        return new ExposureSeries(parts, dates);
    }

    /** Σ intensity × time spent before the time less the lag; NaN if an intensity is missing. A duration takes each as 1. */
    public double accrued(double calendarTime, double lag, boolean duration) {
        double unit = dates ? Moment.DAYS_PER_YEAR : 1;
        double until = Decimals.subtract(calendarTime, lag * unit);
        double sum = 0;
        for (int period = 0; period < size(); period++) {
            if (!duration && Double.isNaN(intensity(period))) {
                return Double.NaN;
            }
            double end = end(period) < until ? end(period) : until;
            if (end > start(period)) {
                double spent = Decimals.subtract(end, start(period));
                // A duration adds as decimals, so that one which lands on a cut falls on the right side of it.
                sum = duration ? Decimals.add(sum, spent) : sum + intensity(period) * spent;
            }
        }
        return sum / unit;
    }

    /** What accrues within a window that ends at the time less the lag. */
    public double accruedWithin(double calendarTime, double lag, double window, boolean duration) {
        double unit = dates ? Moment.DAYS_PER_YEAR : 1;
        double until = Decimals.subtract(calendarTime, lag * unit);
        double from = Decimals.subtract(until, window * unit);
        double sum = 0;
        for (int period = 0; period < size(); period++) {
            double spent = Decimals.subtract(end(period) < until ? end(period) : until, Math.max(start(period), from));
            sum += (duration ? 1 : intensity(period)) * Math.max(0, spent);
        }
        // As one period leaves the window and its like enters, the sum stays the same but for noise, which could cross
        // a cut.
        double scale = Math.pow(10, STEADY_DIGITS - Math.ceil(Math.log10(sum / unit)));
        return Double.isFinite(scale) ? Math.rint(sum / unit * scale) / scale : sum / unit;
    }

    /** How many starts and ends lie before the time less the lag. */
    public int edgesBefore(double calendarTime, double lag) {
        double until = Decimals.subtract(calendarTime, dates ? lag * Moment.DAYS_PER_YEAR : lag);
        int edges = 0;
        for (int period = 0; period < size(); period++) {
            edges += (start(period) < until ? 1 : 0) + (end(period) < until ? 1 : 0);
        }
        return edges;
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof ExposureSeries series
                && dates == series.dates
                && Arrays.equals(numbers, series.numbers);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(numbers);
    }
}
