package org.countermatch.core.series;

import java.util.Arrays;

/** The records of one person that a code list matches, in order of date, end and value. Dates are days since 1970. */
public final class RecordSeries {
    public static final RecordSeries EMPTY = new RecordSeries(new double[0]);

    private static final int WIDTH = 3;

    private final double[] numbers;

    /** It takes over the numbers, in any order of records: each one's date, end and value, with NaN for none. */
    public RecordSeries(double[] numbers) {
        boolean sorted = true;
        for (int at = WIDTH; at < numbers.length && sorted; at += WIDTH) {
            sorted = compare(numbers, at - WIDTH, at) <= 0;
        }
        this.numbers = sorted ? numbers : sorted(numbers);
    }

    public int size() {
        return numbers.length / WIDTH;
    }

    public double date(int record) {
        return numbers[WIDTH * record];
    }

    public double end(int record) {
        return numbers[WIDTH * record + 1];
    }

    public double value(int record) {
        return numbers[WIDTH * record + 2];
    }

    /** The first record's date; infinite if there is none. */
    public double first() {
        return numbers.length == 0 ? Double.POSITIVE_INFINITY : numbers[0];
    }

    /** How many are dated strictly before a time. */
    public int before(double time) {
        int low = 0;
        for (int high = size(); low < high; ) {
            int middle = (low + high) >>> 1;
            if (date(middle) < time) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof RecordSeries series && Arrays.equals(numbers, series.numbers);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(numbers);
    }

    private static double[] sorted(double[] numbers) {
        Integer[] places = new Integer[numbers.length / WIDTH];
        Arrays.setAll(places, record -> WIDTH * record);
        Arrays.sort(places, (a, b) -> compare(numbers, a, b));
        double[] sorted = new double[numbers.length];
        Arrays.setAll(sorted, at -> numbers[places[at / WIDTH] + at % WIDTH]);
        return sorted;
    }

    private static int compare(double[] numbers, int a, int b) {
        return Arrays.compare(numbers, a, a + WIDTH, numbers, b, b + WIDTH);
    }
}
