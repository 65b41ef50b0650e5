package org.countermatch.fitter.jobs;

import jakarta.ws.rs.core.Response;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Job;
import org.countermatch.service.http.Problem;

/** A kind of work that callers ask for beside the refits. It runs one at a time, on one thread, within a share of the heap and a time. */
final class SideJob {
    private final Semaphore turn = new Semaphore(1, true);
    private final String kind;
    private final long bytes;
    private final Duration longest;
    private final Duration waiting;
    private final String otherwise;

    /**
     * Sets the limits.
     *
     * @param waiting how long a request waits for the one before it
     * @param otherwise what a caller can do whose request is too large
     */
    SideJob(String kind, long bytes, Duration longest, Duration waiting, String otherwise) {
        this.kind = kind;
        this.bytes = bytes;
        this.longest = longest;
        this.waiting = waiting;
        this.otherwise = otherwise;
    }

    <T> T run(Supplier<T> work) throws InterruptedException {
        if (!turn.tryAcquire(waiting.toMillis(), TimeUnit.MILLISECONDS)) {
            throw Problem.of(
                            Response.Status.TOO_MANY_REQUESTS,
                            "Another " + kind + " is being worked out. Try again in a minute.")
                    .toException();
        }
        long deadline = System.nanoTime() + longest.toNanos();
        try {
            return Job.run(1, bytes, work, () -> System.nanoTime() - deadline > 0)
                    .orElseThrow(() -> refusal("was stopped after " + longest.toSeconds() + " seconds"));
        } catch (Job.TooLargeException e) {
            throw refusal(String.valueOf(e.getMessage()));
        } finally {
            turn.release();
        }
    }

    InvalidInputException refusal(String why) {
        return new InvalidInputException("the " + kind + " " + why + "; " + otherwise);
    }
}
