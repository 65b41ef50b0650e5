package org.countermatch.cli.offline;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.util.function.Consumer;
import org.countermatch.cli.command.CommandException;
import org.countermatch.cli.command.SourceOptions;
import org.countermatch.cli.text.Steps;
import org.countermatch.core.codes.CodeFilter;
import org.countermatch.sources.Sources;
import org.countermatch.sources.delivery.Delivery;
import org.countermatch.sources.delivery.RegistrySource;
import org.countermatch.sources.delivery.Request;

/** Reads an OMOP, FHIR or NAACCR source where an offline command would take a file. */
final class RegistryInput {
    private RegistryInput() {}

    /** Gives the use what the source at an address has. Returns false, and does nothing, for a plain table. */
    static boolean read(
            String address,
            SourceOptions options,
            Request.Scope scope,
            CodeFilter filter,
            PrintWriter err,
            Runnable before,
            Consumer<Delivery> use) {
        try {
            RegistrySource source = Sources.at(address, options.environment()).orElse(null);
            if (source == null) {
                return false;
            }
            before.run();
            try (Delivery delivery =
                    source.deliver(new Request(Sources.shown(address), scope, filter, null, new Steps(err)))) {
                delivery.summary().ifPresent(err::println);
                use.accept(delivery);
            }
            return true;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CommandException("interrupted");
        }
    }
}
