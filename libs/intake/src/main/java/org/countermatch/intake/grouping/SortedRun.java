package org.countermatch.intake.grouping;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.DoubleBuffer;
import java.nio.channels.FileChannel;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Some rows in order of person, read one by one. Each starts with its person's number. */
final class SortedRun {
    private static final int NUMBERS_BUFFERED = 1 << 12;

    private final int number;
    private final double[] row;
    private final @Nullable FileChannel file;
    private final long end;
    private long position;
    private DoubleBuffer buffer;

    private SortedRun(
            int number, int stride, DoubleBuffer buffer, @Nullable FileChannel file, long position, long end) {
        this.number = number;
        row = new double[stride];
        this.buffer = buffer;
        this.file = file;
        this.position = position;
        this.end = end;
    }

    static SortedRun inMemory(int number, double[] rows, int stride, int[] order) {
        DoubleBuffer sorted = DoubleBuffer.allocate(order.length * stride);
        Arrays.stream(order).forEach(at -> sorted.put(rows, at * stride, stride));
        return new SortedRun(number, stride, sorted.flip(), null, 0, 0);
    }

    /** Appends the rows to the file. */
    static SortedRun write(FileChannel file, int number, double[] rows, int stride, int[] order) throws IOException {
        long start = file.position();
        ByteBuffer bytes = ByteBuffer.allocate(bufferBytes(stride));
        DoubleBuffer numbers = bytes.asDoubleBuffer();
        for (int next = 0; next < order.length; ) {
            for (numbers.clear(); numbers.hasRemaining() && next < order.length; next++) {
                numbers.put(rows, order[next] * stride, stride);
            }
            for (bytes.clear().limit(numbers.position() * Double.BYTES); bytes.hasRemaining(); ) {
                file.write(bytes);
            }
        }
        return new SortedRun(number, stride, DoubleBuffer.allocate(0), file, start, file.position());
    }

    /** Runs are numbered in the order of their rows in the table. */
    int number() {
        return number;
    }

    int person() {
        return (int) row[0];
    }

    void copyTo(double[] rows, int at) {
        System.arraycopy(row, 1, rows, at, row.length - 1);
    }

    /** Moves to the next row, and says whether there is one. */
    boolean advance() throws IOException {
        if (!buffer.hasRemaining()) {
            if (file == null || position == end) {
                return false;
            }
            ByteBuffer bytes = ByteBuffer.allocate((int) Math.min(bufferBytes(row.length), end - position));
            while (bytes.hasRemaining()) {
                if (file.read(bytes, position + bytes.position()) < 0) {
                    throw new EOFException();
                }
            }
            position += bytes.position();
            buffer = bytes.flip().asDoubleBuffer();
        }
        buffer.get(row);
        return true;
    }

    private static int bufferBytes(int stride) {
        return Math.max(1, NUMBERS_BUFFERED / stride) * stride * Double.BYTES;
    }
}
