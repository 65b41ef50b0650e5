package org.countermatch.formats.csv;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.LocalDate;
import java.time.Month;
import java.time.chrono.IsoChronology;
import java.util.AbstractList;
import java.util.Objects;
import java.util.RandomAccess;
import org.countermatch.core.cohort.Ids;

/** The cells of one row, as bytes. Text is made only of those that are asked for as text. It moves on to the next row. */
public final class CsvCells extends AbstractList<String> implements RandomAccess {
    private static final int REMEMBERED_BITS = 10;
    private static final int ISO_LENGTH = 10;
    private static final int EXPECTED = 64;

    /** The short texts that were last made, under their bytes, so that a level is not made anew in every row. */
    private final long[] keys = new long[1 << REMEMBERED_BITS];

    private final String[] texts = new String[1 << REMEMBERED_BITS];
    private CsvBlock block = new CsvBlock();
    private int row;
    private int first;
    private int size;

    CsvCells() {}

    /** That of the last row that it was at. */
    CsvBlock block() {
        return block;
    }

    void moveTo(CsvBlock next, int row) {
        block = next;
        this.row = row;
        first = next.firstCells[row];
        size = next.firstCells[row + 1] - first;
    }

    @Override
    public int size() {
        return size;
    }

    @Override
    public String get(int cell) {
        int from = block.starts[first + Objects.checkIndex(cell, size)];
        int length = length(cell);
        if (length >= Long.BYTES || length == 0) {
            return length == 0 ? "" : new String(block.text, from, length, UTF_8);
        }
        // With its length in it, no two texts have one key, and none has 0.
        long key = length;
        for (int at = from; at < from + length; at++) {
            key = key << Byte.SIZE | (block.text[at] & 0xff);
        }
        int place = (int) ((key * 0x9e3779b97f4a7c15L) >>> (Long.SIZE - REMEMBERED_BITS));
        if (keys[place] != key) {
            keys[place] = key;
            texts[place] = new String(block.text, from, length, UTF_8);
        }
        return texts[place];
    }

    /** In bytes. */
    public int length(int cell) {
        return block.starts[first + cell + 1] - block.starts[first + cell];
    }

    /** What {@link Decimals#parseShort} gives for a cell that is not quoted. Otherwise NaN. */
    public double number(int cell) {
        return block.numbers[first + cell];
    }

    public boolean hasPoint(int cell) {
        for (int at = block.starts[first + cell]; at < block.starts[first + cell + 1]; at++) {
            if (block.text[at] == '.') {
                return true;
            }
        }
        return false;
    }

    /** The days since 1970 of a date such as 2020-01-31. NaN for any other cell. */
    public double isoDate(int cell) {
        int from = block.starts[first + cell];
        if (length(cell) != ISO_LENGTH || block.text[from + 4] != '-' || block.text[from + 7] != '-') {
            return Double.NaN;
        }
        int year = digits(from, 4);
        int month = digits(from + 5, 2);
        int day = digits(from + 8, 2);
        return year < 0
                        || month < 1
                        || month > 12
                        || day < 1
                        || day > Month.of(month).length(IsoChronology.INSTANCE.isLeapYear(year))
                ? Double.NaN
                : (double) LocalDate.of(year, month, day).toEpochDay();
    }

    /** Whether a cell starts with a letter or a digit, and ends with a digit. Then it has no padding, and is no mark of a missing value. */
    public boolean isWord(int cell) {
        int from = block.starts[first + cell];
        int to = block.starts[first + cell + 1];
        return to > from
                && digits(to - 1, 1) >= 0
                && block.text[from] >= 0
                && Character.isLetterOrDigit(block.text[from]);
    }

    /** Whether all of a cell is visible ASCII. */
    public boolean isVisible(int cell) {
        for (int at = block.starts[first + cell]; at < block.starts[first + cell + 1]; at++) {
            if (block.text[at] <= ' ' || block.text[at] > '~') {
                return false;
            }
        }
        return true;
    }

    /** Adds a cell to some ids, and returns its number there. */
    public int addTo(Ids ids, int cell) {
        if (row % EXPECTED == 0) {
            for (int ahead = row; ahead < Math.min(block.rows, row + EXPECTED); ahead++) {
                int own = Math.min(block.firstCells[ahead] + cell, block.firstCells[ahead + 1] - 1);
                ids.expect(block.text, block.starts[own], block.starts[own + 1]);
            }
        }
        return ids.add(block.text, block.starts[first + cell], block.starts[first + cell + 1]);
    }

    /** −1 unless they are all digits. */
    private int digits(int from, int count) {
        int value = 0;
        for (int at = from; at < from + count; at++) {
            int digit = block.text[at] - '0';
            if (digit < 0 || digit > 9) {
                return -1;
            }
            value = 10 * value + digit;
        }
        return value;
    }
}
