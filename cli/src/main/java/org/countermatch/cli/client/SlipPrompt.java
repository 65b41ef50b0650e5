package org.countermatch.cli.client;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.Set;
import org.countermatch.cli.command.CommandException;
import org.countermatch.cli.text.Progress;
import org.countermatch.core.Words;
import org.countermatch.core.study.Guard;
import picocli.CommandLine.Option;

/** On a terminal, a write that looks like a mistake asks first. Elsewhere the study's guards decide. */
final class SlipPrompt {
    @Option(names = "--confirm", description = "Go ahead even if it looks like a mistake.")
    boolean confirmed;

    /** A write, given the start of its query. */
    interface Write {
        WriteAnswer send(String query) throws IOException, InterruptedException;
    }

    WriteAnswer send(Write write, PrintWriter err) throws IOException, InterruptedException {
        boolean asks = !confirmed && Progress.onTerminal();
        try {
            return write.send(asks ? "guards=all" : "confirm=" + confirmed);
        } catch (GuardedException e) {
            if (!asks) {
                throw e;
            }
            if (!agreed(e.getMessage() + " Go ahead?", err)) {
                throw new CommandException("nothing was stored");
            }
            return write.send("confirm=true");
        }
    }

    /**
     * Judges the dry run of a write that has to wait for another. Returns whether its slips were confirmed.
     *
     * @throws GuardedException if it would be refused
     */
    boolean settles(WriteAnswer dryRun, Set<Guard> guards, PrintWriter err) {
        List<String> slips = dryRun.slips();
        if (confirmed
                || slips.isEmpty()
                || !(Progress.onTerminal()
                        || guards.stream().map(Words::camelCase).anyMatch(slips::contains))) {
            return confirmed;
        }
        String warnings = "This looks like a mistake, so nothing was stored. " + String.join(" ", dryRun.warnings());
        if (!agreed(warnings + " Go ahead?", err)) {
            throw new GuardedException(warnings);
        }
        return true;
    }

    boolean agreed(String question, PrintWriter err) {
        if (confirmed || !Progress.onTerminal()) {
            return confirmed;
        }
        err.print(question + " [y/N] ");
        err.flush();
        return String.valueOf(requireNonNull(System.console()).readLine())
                .strip()
                .matches("(?i)y|yes");
    }
}
