package org.countermatch.cli.text;

import java.io.Console;
import java.io.PrintWriter;
import java.util.function.IntConsumer;

/** A bar that redraws itself on a terminal, and a line at each quarter anywhere else. */
public final class Progress implements IntConsumer {
    private static final int WIDTH = 30;

    private final PrintWriter err;
    private final String what;
    private final int total;
    private final boolean terminal = onTerminal();
    private long shown;

    public Progress(PrintWriter err, String what, int total) {
        this.err = err;
        this.what = what;
        this.total = total;
    }

    @Override
    public synchronized void accept(int done) {
        long step = (long) done * (terminal ? 100 : 4) / total;
        if (step > shown) {
            shown = step;
            int filled = (int) ((long) WIDTH * done / total);
            err.printf(
                    "%s%s [%s%s] %3d%%%s",
                    terminal ? "\r" : "",
                    what,
                    "#".repeat(filled),
                    ".".repeat(WIDTH - filled),
                    100L * done / total,
                    terminal && done < total ? "" : System.lineSeparator());
        }
    }

    /** Whether a person is at the keyboard. From Java 22 a console exists without one, and has to be asked. */
    @SuppressWarnings("SystemConsoleNull")
    public static boolean onTerminal() {
        Console console = System.console();
        try {
            return console != null
                    && (Runtime.version().feature() < 22
                            || Boolean.TRUE.equals(
                                    Console.class.getMethod("isTerminal").invoke(console)));
        } catch (ReflectiveOperationException e) {
            return false;
        }
    }
}
