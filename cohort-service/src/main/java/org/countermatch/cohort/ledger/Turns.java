package org.countermatch.cohort.ledger;

import io.quarkus.runtime.Startup;
import jakarta.inject.Singleton;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.countermatch.core.RefusalException;
import org.countermatch.service.delivery.Pipeline;

/**
 * Lets one request at a time write to a study, in the order of their arrival. The others wait here, before their transactions begin, and
 * so hold no connection that another study needs. The lock on the study's row still keeps replicas apart.
 */
@Startup
@Singleton
public class Turns {
    /** Each waits on a worker thread, of which there are at least twice as many. */
    private static final int LONGEST_LINE = 100;

    private static final class Line {
        final ReentrantLock turn = new ReentrantLock(true);
        int length;
    }

    private final Map<String, Line> lines = new HashMap<>();

    Turns(Pipeline pipeline) {
        pipeline.gauge(
                "open.writes", "Requests that are writing to a study, or waiting to, at this replica", this::open);
    }

    public <T> T take(String study, Supplier<T> write) {
        Line line = join(study);
        line.turn.lock();
        try {
            return write.get();
        } finally {
            line.turn.unlock();
            leave(study, line);
        }
    }

    private synchronized int open() {
        return lines.values().stream().mapToInt(line -> line.length).sum();
    }

    private synchronized Line join(String study) {
        Line line = lines.computeIfAbsent(study, absent -> new Line());
        if (line.length == LONGEST_LINE) {
            throw new RefusalException(
                    RefusalException.Reason.BUSY,
                    "Too many writes are waiting for this study. It is safe to send the request again.");
        }
        line.length++;
        return line;
    }

    private synchronized void leave(String study, Line line) {
        if (--line.length == 0) {
            lines.remove(study);
        }
    }
}
