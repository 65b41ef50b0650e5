package org.countermatch.core;

import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/**
 * Long work that a service can stop, and hold to some memory. It has threads of its own, and parallel streams stay on the threads that start
 * them, so any loop of the work can ask here whether to go on. Outside a job the answer is always yes.
 */
public final class Job extends ForkJoinPool {
    private static final long ASKING_MILLISECONDS = 100;

    private final long bytes;

    private Job(int threads, long bytes) {
        super(threads);
        this.bytes = bytes;
    }

    /** The work would need more memory than its job may have. */
    public static final class TooLargeException extends RuntimeException {
        private static final long serialVersionUID = 1L;

        private TooLargeException(double needed, long allowed) {
            super(String.format(
                    Locale.ROOT,
                    "would need about %,.0f MiB of memory, where it may have %,d",
                    needed / (1 << 20),
                    allowed >> 20));
        }
    }

    /**
     * Does the work, and returns once its threads have ended. Empty if it was stopped.
     *
     * @param stop is asked ten times a second, on the caller's thread
     */
    public static <T> Optional<T> run(int threads, long bytes, Supplier<T> work, BooleanSupplier stop) {
        Job job = new Job(threads, bytes);
        ClassLoader loader = Thread.currentThread().getContextClassLoader();
        try {
            return await(
                    CompletableFuture.supplyAsync(
                            () -> {
                                Thread.currentThread().setContextClassLoader(loader);
                                return work.get();
                            },
                            job),
                    stop,
                    job);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return Optional.empty();
        }
    }

    /** Ends the work here if its job has been stopped. */
    public static void check() {
        if (ForkJoinTask.getPool() instanceof Job job && job.isShutdown()) {
            throw new CancellationException();
        }
    }

    /** Ends the work here, before it takes so much memory, if its job may not. */
    public static void need(double bytes) {
        check();
        if (ForkJoinTask.getPool() instanceof Job job && bytes > job.bytes) {
            throw new TooLargeException(bytes, job.bytes);
        }
    }

    private static <T> Optional<T> await(CompletableFuture<T> result, BooleanSupplier stop, Job job)
            throws InterruptedException {
        try {
            while (true) {
                try {
                    return Optional.of(result.get(ASKING_MILLISECONDS, TimeUnit.MILLISECONDS));
                } catch (TimeoutException notYet) {
                    if (stop.getAsBoolean()) {
                        return Optional.empty();
                    }
                }
            }
        } catch (ExecutionException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw e.getCause() instanceof RuntimeException own ? own : new IllegalStateException(e.getCause());
        } finally {
            job.shutdownNow();
            job.awaitTermination(1, TimeUnit.DAYS);
        }
    }
}
