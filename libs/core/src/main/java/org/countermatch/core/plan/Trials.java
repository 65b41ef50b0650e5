package org.countermatch.core.plan;

import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.countermatch.core.Job;

/** Repeats a simulation on all cores. Each trial has a seed of its own, so the results do not depend on how many there are. */
public final class Trials {
    private Trials() {}

    /** {@code progress} is told how many are done, from any thread. */
    public static <T> List<T> run(int count, long seed, Function<SplittableRandom, T> trial, IntConsumer progress) {
        long[] seeds = new SplittableRandom(seed).longs(count).toArray();
        AtomicInteger done = new AtomicInteger();
        return IntStream.range(0, count)
                .parallel()
                .mapToObj(i -> {
                    Job.check();
                    T result = trial.apply(new SplittableRandom(seeds[i]));
                    progress.accept(done.incrementAndGet());
                    return result;
                })
                .toList();
    }
}
