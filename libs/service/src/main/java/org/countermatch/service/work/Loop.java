package org.countermatch.service.work;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.countermatch.core.Redacted;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A thread that repeats one step for as long as its service runs, and outlasts a database or a broker that is down. */
public abstract class Loop implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Loop.class);
    private static final Duration AFTER_FAILURE = Duration.ofSeconds(1);
    private static final Duration STOPPING = Duration.ofSeconds(5);

    private static final Set<Loop> STARTED = ConcurrentHashMap.newKeySet();

    private final Thread thread;
    private final Duration idle;
    private final Semaphore wakeUps = new Semaphore(0);
    private volatile boolean running = true;
    private volatile long lastTurn = System.nanoTime();

    /** It rests for {@code idle} after a step that found no work, unless it is woken. */
    protected Loop(String name, Duration idle) {
        this.idle = idle;
        thread = new Thread(this::run, name);
        thread.setDaemon(true);
    }

    /** Returns whether more work may be waiting. */
    protected abstract boolean step();

    /** Lets go of any client, after a failure and at the end. The next step starts afresh. */
    protected void release() {}

    public void start() {
        thread.start();
        STARTED.add(this);
    }

    /** The names of this process's loops that have died, or have been in one step for longer than this. */
    static List<String> stuck(Duration patience) {
        return STARTED.stream()
                .filter(loop -> !loop.thread.isAlive() || System.nanoTime() - loop.lastTurn > patience.toNanos())
                .map(loop -> loop.thread.getName())
                .sorted()
                .toList();
    }

    public final void wake() {
        wakeUps.release();
    }

    @Override
    public void close() {
        STARTED.remove(this);
        running = false;
        wake();
        try {
            thread.join(STOPPING.toMillis());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        thread.interrupt();
    }

    private void run() {
        boolean failing = false;
        try {
            while (running) {
                lastTurn = System.nanoTime();
                try {
                    if (!step() && wakeUps.tryAcquire(idle.toMillis(), TimeUnit.MILLISECONDS)) {
                        wakeUps.drainPermits();
                    }
                    if (failing) {
                        LOG.info("{} works again", thread.getName());
                    }
                    failing = false;
                } catch (RuntimeException | OutOfMemoryError e) {
                    if (running && !failing) {
                        LOG.warn("{} failed, and keeps trying", thread.getName(), Redacted.of(e));
                    }
                    failing = true;
                    release();
                    Thread.sleep(AFTER_FAILURE.toMillis());
                }
            }
        } catch (InterruptedException e) {
            LOG.debug("{} was interrupted", thread.getName());
        } finally {
            release();
        }
    }
}
