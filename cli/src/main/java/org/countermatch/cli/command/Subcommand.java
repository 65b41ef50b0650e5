package org.countermatch.cli.command;

import static java.util.Objects.requireNonNull;

import java.io.PrintWriter;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** A command with its two streams. It returns its exit status. */
public abstract class Subcommand implements Callable<Integer> {
    /** The exit status for input that its author has to correct. */
    public static final int BAD_INPUT = 2;

    @Spec
    public @Nullable CommandSpec spec;

    /** For results. */
    protected final PrintWriter out() {
        return requireNonNull(spec).commandLine().getOut();
    }

    /** For progress and warnings. */
    protected final PrintWriter err() {
        return requireNonNull(spec).commandLine().getErr();
    }
}
