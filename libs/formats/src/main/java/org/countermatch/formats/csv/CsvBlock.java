package org.countermatch.formats.csv;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.stream.DoubleStream;

/** Some rows of a file in flat arrays, so that a million of them make no object each. It is filled again and again. */
final class CsvBlock {
    private static final int EXACT_DIGITS = 15;
    private static final double[] POWERS =
            DoubleStream.iterate(1, power -> 10 * power).limit(EXACT_DIGITS + 1).toArray();

    /** The cells in UTF-8, one after another. */
    byte[] text = new byte[1 << 12];

    /** By cell, where it starts; and after the last, where that ends. */
    int[] starts = new int[256];

    /** By cell, what {@link Decimals#parseShort} gives if it is not quoted. */
    double[] numbers = new double[256];

    /** By row, its first cell; and after the last, the number of cells. */
    int[] firstCells = new int[64];

    /** By row, the line of the file that it starts on. */
    long[] lines = new long[64];

    int rows;
    int cells;

    void clear() {
        rows = 0;
        cells = 0;
    }

    /** Drops the cells of a row that was begun and not ended. */
    void beginRow() {
        cells = firstCells[rows];
    }

    void endRow(long line) {
        if (rows + 1 == firstCells.length) {
            firstCells = Arrays.copyOf(firstCells, 2 * firstCells.length);
            lines = Arrays.copyOf(lines, firstCells.length);
        }
        lines[rows] = line;
        firstCells[++rows] = cells;
    }

    void add(char[] chars, int from, int length, boolean quoted) {
        int start = starts[cells];
        if (cells + 1 == starts.length) {
            starts = Arrays.copyOf(starts, 2 * starts.length);
            numbers = Arrays.copyOf(numbers, starts.length);
        }
        if (start + 3 * length > text.length) {
            text = Arrays.copyOf(text, 2 * (start + 3 * length));
        }
        byte[] bytes = text;
        int seen = 0;
        int point = -1;
        int others = 0;
        long digits = 0;
        for (int i = 0; i < length; i++) {
            char next = chars[from + i];
            bytes[start + i] = (byte) next;
            seen |= next;
            if (next >= '0' && next <= '9') {
                digits = 10 * digits + (next - '0');
            } else if (next == '.' && point < 0) {
                point = i;
            } else {
                others++;
            }
        }
        boolean negative = others == 1 && chars[from] == '-';
        int count = length - others - (point < 0 ? 0 : 1);
        numbers[cells] = quoted || (others > 0 && !negative) || count == 0 || count > EXACT_DIGITS
                ? Double.NaN
                : (double) (negative ? -digits : digits) / POWERS[point < 0 ? 0 : length - point - 1];
        starts[++cells] = start + (seen < 0x80 ? length : encode(chars, from, length, start));
    }

    private int encode(char[] chars, int from, int length, int at) {
        byte[] encoded = new String(chars, from, length).getBytes(UTF_8);
        System.arraycopy(encoded, 0, text, at, encoded.length);
        return encoded.length;
    }
}
