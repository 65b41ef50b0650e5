package org.countermatch.core;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** Loops on all cores. Each item has a result of its own, so the number of cores changes nothing. */
public final class Parallel {
    private static final int FEWEST_ROWS = 5000;

    private Parallel() {}

    /** The numbers of so many parts, each of which goes through so many rows. The stream is parallel if that repays it. */
    public static IntStream range(int parts, int rows) {
        Job.check();
        return rows < FEWEST_ROWS
                ? IntStream.range(0, parts)
                : IntStream.range(0, parts).parallel();
    }

    /** Unlike in a parallel stream, each thread takes the next item that is left, so all work near the same place and finish together. */
    public static void forEach(int count, IntConsumer action) {
        AtomicInteger next = new AtomicInteger();
        IntConsumer worker = number -> {
            for (int item = next.getAndIncrement(); item < count; item = next.getAndIncrement()) {
                Job.check();
                action.accept(item);
            }
        };
        if (count < 2) {
            worker.accept(0);
        } else {
            IntStream.range(0, Math.min(count, Runtime.getRuntime().availableProcessors()))
                    .parallel()
                    .forEach(worker);
        }
    }

    /** The results are in the order of the items. */
    @SuppressWarnings("unchecked")
    public static <T, R> List<R> map(List<T> items, Function<T, R> function) {
        Object[] results = new Object[items.size()];
        forEach(results.length, item -> results[item] = function.apply(items.get(item)));
        return (List<R>) Arrays.asList(results);
    }
}
