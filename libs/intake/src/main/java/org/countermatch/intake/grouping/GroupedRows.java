package org.countermatch.intake.grouping;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/**
 * Takes rows of numbers in any order, and gives them back person by person. Beyond a few megabytes they are sorted and set
 * aside in a temporary file, which has no ids, and on Unix no name either, so that not even a killed process leaves it behind.
 */
public final class GroupedRows implements Closeable {
    private static final int MOST_NUMBERS = 1 << 21;

    /** Takes one person's rows end to end, in the order in which they came. The array is valid only during the call. */
    public interface Visitor {
        void visit(int person, double[] rows, int count);
    }

    /** A row is held as its person's number, and then its own numbers. */
    private final int stride;

    private final int mostRows;
    private final List<SortedRun> runs = new ArrayList<>();
    private double[] held;
    private int count;
    private @Nullable FileChannel file;

    /** @param width the numbers in a row */
    public GroupedRows(int width) {
        this(width, Math.max(1, MOST_NUMBERS / (width + 1)));
    }

    GroupedRows(int width, int mostRows) {
        stride = width + 1;
        this.mostRows = mostRows;
        held = new double[stride];
    }

    public void add(int person, double[] row) throws IOException {
        if (count == mostRows) {
            if (file == null) {
                file = FileChannel.open(
                        Files.createTempFile("countermatch", null),
                        StandardOpenOption.READ,
                        StandardOpenOption.WRITE,
                        StandardOpenOption.DELETE_ON_CLOSE);
            }
            runs.add(SortedRun.write(file, runs.size(), held, stride, order()));
            count = 0;
        } else if (count * stride == held.length) {
            held = Arrays.copyOf(held, Math.min(mostRows, 4 * count) * stride);
        }
        held[count * stride] = person;
        System.arraycopy(row, 0, held, count++ * stride + 1, stride - 1);
    }

    /** In the order of the people's numbers. It can be called once, after the last row. */
    public void forEachPerson(Visitor visitor) throws IOException {
        runs.add(SortedRun.inMemory(runs.size(), held, stride, order()));
        held = new double[0];
        PriorityQueue<SortedRun> waiting =
                new PriorityQueue<>(Comparator.comparingInt(SortedRun::person).thenComparingInt(SortedRun::number));
        for (SortedRun run : runs) {
            if (run.advance()) {
                waiting.add(run);
            }
        }
        int width = stride - 1;
        double[] rows = new double[width];
        int taken = 0;
        while (!waiting.isEmpty()) {
            SortedRun run = waiting.remove();
            int person = run.person();
            boolean more = true;
            while (more && run.person() == person) {
                rows = taken * width < rows.length ? rows : Arrays.copyOf(rows, 2 * rows.length);
                run.copyTo(rows, taken++ * width);
                more = run.advance();
            }
            if (more) {
                waiting.add(run);
            }
            if (waiting.isEmpty() || waiting.element().person() != person) {
                visitor.visit(person, rows, taken);
                taken = 0;
            }
        }
    }

    @Override
    public void close() throws IOException {
        if (file != null) {
            file.close();
        }
    }

    /** The held rows by person, and then as they came. */
    private int[] order() {
        long[] keys = new long[count];
        Arrays.setAll(keys, row -> (long) held[row * stride] << Integer.SIZE | row);
        Arrays.sort(keys);
        return Arrays.stream(keys).mapToInt(key -> (int) key).toArray();
    }
}
