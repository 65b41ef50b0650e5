package org.countermatch.cli.client;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.PrintWriter;
import org.countermatch.cli.CommandException;
import org.countermatch.cli.text.Progress;
import picocli.CommandLine.Option;

/** On a terminal, a write that looks like a slip asks first. Elsewhere the study's guards decide. */
final class Confirmation {
    @Option(names = "--confirm", description = "Go ahead even if it looks like a slip.")
    boolean confirmed;

    /** A write, given the start of its query. */
    interface Write {
        JsonNode send(String query) throws IOException, InterruptedException;
    }

    JsonNode send(Write write, PrintWriter err) throws IOException, InterruptedException {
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
