package org.countermatch.cli.text;

import java.io.PrintWriter;
import java.util.function.Consumer;

/** Prints the steps of work that turns out to be long: none in its first seconds, and then at most one in as many. */
public final class Steps implements Consumer<String> {
    private static final long QUIET_NANOS = 3_000_000_000L;

    private final PrintWriter err;
    private long last = System.nanoTime();

    public Steps(PrintWriter err) {
        this.err = err;
    }

    @Override
    public synchronized void accept(String step) {
        if (System.nanoTime() - last > QUIET_NANOS) {
            err.println(step);
            last = System.nanoTime();
        }
    }
}
