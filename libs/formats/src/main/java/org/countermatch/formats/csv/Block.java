package org.countermatch.formats.csv;

import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** Some whole lines of a file, cut into cells, with each cell's value if it is a bare number. It is filled again and again. */
final class Block {
    static final int BYTES = 1 << 17;

    private static final int EXACT_DIGITS = 15;
    private static final double[] POWERS =
            DoubleStream.iterate(1, power -> 10 * power).limit(EXACT_DIGITS + 1).toArray();

    /** What a byte is to the scanner, where it is not part of a cell's text. */
    private static final byte STOP = 1;

    final byte[] text;

    /** By cell, where it starts and ends, without its quotes. */
    int[] starts = new int[1024];

    int[] ends = new int[1024];

    /** By cell, what {@link Decimals#parseShort} gives. */
    double[] numbers = new double[1024];

    /** By line, its first cell; and after the last line, the number of cells. */
    int[] firstCells = new int[256];

    int lines;

    /** Whether a line follows that is not plain, and so is left to the general reader. */
    boolean interrupted;

    boolean last;

    private final byte separator;
    private final int mostCells;
    private final byte[] stops = new byte[256];
    private int cells;
    private int scanned;
    private int filled;

    /** @param beyondAscii whether the file is known to be valid UTF-8 */
    Block(int bytes, char separator, int mostCells, boolean beyondAscii) {
        text = new byte[bytes + 1];
        this.separator = (byte) separator;
        this.mostCells = mostCells;
        Arrays.fill(stops, 0x80, 0x100, beyondAscii ? 0 : STOP);
        "\0\r\n\"".chars().forEach(c -> stops[c] = STOP);
        stops[separator] = STOP;
    }

    /** Goes on where another block's last whole line ends, or with none from the start. */
    Block fill(InputStream in, @Nullable Block previous) throws IOException {
        filled = previous == null ? 0 : previous.filled - previous.scanned;
        if (previous != null) {
            System.arraycopy(previous.text, previous.scanned, text, 0, filled);
        }
        filled += in.readNBytes(text, filled, text.length - 1 - filled);
        last = filled < text.length - 1;
        if (last) {
            text[filled++] = '\n';
        }
        int end = filled;
        while (end > 0 && text[end - 1] != '\n') {
            end--;
        }
        scanned = 0;
        while (previous == null
                && end - scanned > 3
                && text[scanned] == (byte) 0xef
                && text[scanned + 1] == (byte) 0xbb
                && text[scanned + 2] == (byte) 0xbf) {
            scanned += 3;
        }
        lines = 0;
        cells = 0;
        interrupted = end == 0;
        while (!interrupted && scanned < end) {
            interrupted = !scanLine();
        }
        return this;
    }

    /** Returns whether the line is plain. It ends in a line feed, which bounds every loop. */
    private boolean scanLine() {
        for (int at = scanned; cells - firstCells[lines] < mostCells; at++) {
            at = text[at] == '"' ? scanQuoted(at + 1) : scanBare(at);
            if (at < 0) {
                return false;
            }
            if (text[at] != separator) {
                at += text[at] == '\r' ? 1 : 0;
                if (text[at] != '\n') {
                    return false;
                }
                firstCells = lines + 1 < firstCells.length ? firstCells : Arrays.copyOf(firstCells, 2 * lines);
                firstCells[++lines] = cells;
                scanned = at + 1;
                return true;
            }
        }
        return false;
    }

    /** Returns the place after the closing quote, or −1. */
    private int scanQuoted(int from) {
        int at = from;
        while (stops[text[at] & 0xff] != STOP || text[at] == separator) {
            at++;
        }
        add(from, at, Double.NaN);
        return text[at] == '"' ? at + 1 : -1;
    }

    /** Returns the place after the cell. */
    private int scanBare(int from) {
        byte[] bytes = text;
        int first = bytes[from] == '-' ? from + 1 : from;
        int at = first;
        int point = -1;
        long digits = 0;
        for (; ; at++) {
            int digit = bytes[at] - '0';
            if (digit >= 0 && digit <= 9) {
                digits = 10 * digits + digit;
            } else if (bytes[at] == '.' && point < 0) {
                point = at;
            } else {
                break;
            }
        }
        int end = at;
        while (stops[bytes[at] & 0xff] != STOP) {
            at++;
        }
        int count = end - first - (point < 0 ? 0 : 1);
        boolean number = end == at && count > 0 && count <= EXACT_DIGITS;
        add(
                from,
                at,
                number
                        ? (double) (first > from ? -digits : digits) / POWERS[point < 0 ? 0 : end - point - 1]
                        : Double.NaN);
        return at;
    }

    private void add(int from, int to, double number) {
        if (cells == starts.length) {
            starts = Arrays.copyOf(starts, 2 * cells);
            ends = Arrays.copyOf(ends, 2 * cells);
            numbers = Arrays.copyOf(numbers, 2 * cells);
        }
        starts[cells] = from;
        ends[cells] = to;
        numbers[cells++] = number;
    }
}
