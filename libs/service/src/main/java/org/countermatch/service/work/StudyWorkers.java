package org.countermatch.service.work;

import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.countermatch.core.Redacted;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Works on several studies at once, on each with one thread. A study that is slow or fails holds up no other. */
public final class StudyWorkers implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(StudyWorkers.class);
    private static final Duration AFTER_FAILURE = Duration.ofSeconds(5);

    /** When each thread of this process began what it has in hand. */
    private static final Map<Thread, Long> BEGUN = new ConcurrentHashMap<>();

    private final String job;
    private final Consumer<String> work;
    private final BiConsumer<String, Throwable> onFailure;
    private final ThreadPoolExecutor threads;
    private final Set<String> busy = ConcurrentHashMap.newKeySet();
    private final Map<String, Instant> resting = new ConcurrentHashMap<>();

    public StudyWorkers(String job, int threadCount, Consumer<String> work, BiConsumer<String, Throwable> onFailure) {
        this.job = job;
        this.work = work;
        this.onFailure = onFailure;
        threads = new ThreadPoolExecutor(
                threadCount, threadCount, 0, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), task -> {
                    Thread thread = new Thread(task, job);
                    thread.setDaemon(true);
                    return thread;
                });
    }

    /** Starts on a study unless it is in hand or has just failed, and runs {@code then} once it is free again. */
    public void offer(String study, Runnable then) {
        if (resting.getOrDefault(study, Instant.MIN).isBefore(Instant.now()) && busy.add(study)) {
            threads.execute(() -> {
                BEGUN.put(Thread.currentThread(), System.nanoTime());
                try {
                    work.accept(study);
                    resting.remove(study);
                } catch (RuntimeException | OutOfMemoryError e) {
                    failed(study, e);
                } finally {
                    BEGUN.remove(Thread.currentThread());
                    busy.remove(study);
                    then.run();
                }
            });
        }
    }

    /** Whether a study is being worked on, or waits for a thread. */
    public boolean has(String study) {
        return busy.contains(study);
    }

    public boolean anyWaiting() {
        return busy.size() > threads.getMaximumPoolSize();
    }

    public static Duration longestInHand() {
        return Duration.ofNanos(BEGUN.values().stream()
                .mapToLong(begun -> System.nanoTime() - begun)
                .max()
                .orElse(0));
    }

    @Override
    public void close() {
        threads.shutdownNow();
    }

    private void failed(String study, Throwable cause) {
        if (resting.put(study, Instant.now().plus(AFTER_FAILURE)) == null) {
            LOG.error("The {} of study {} failed, and will be tried again", job, study, Redacted.of(cause));
        }
        try {
            onFailure.accept(study, cause);
        } catch (RuntimeException e) {
            LOG.debug("The failure of study {} could not be recorded", study, Redacted.of(e));
        }
    }
}
