package org.countermatch.cli.stack;

import java.io.IOException;
import java.nio.file.Path;
import org.countermatch.cli.command.Subcommand;
import org.countermatch.core.InvalidInputException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Runs the stack in the foreground. */
@Command(name = "up", description = "Run Kafka, PostgreSQL and the four services on this machine, until Ctrl-C.")
public final class UpCommand extends Subcommand {
    @Option(
            names = "--data",
            paramLabel = "DIR",
            defaultValue = "${env:COUNTERMATCH_DATA:-.countermatch}",
            description = "Where all data is kept between runs; also COUNTERMATCH_DATA (default: ${DEFAULT-VALUE}).")
    Path data = Path.of("");

    @Option(
            names = "--port",
            paramLabel = "N",
            description = "The gateway's port; 0 picks a free one (default: ${DEFAULT-VALUE}).")
    int port = 8080;

    @Option(
            names = "--refit-seconds",
            paramLabel = "S",
            description = "How often changed studies are refitted (default: ${DEFAULT-VALUE}).")
    int refitSeconds = 5;

    @Option(
            names = "--replicas",
            paramLabel = "N",
            description = "How many of each service to run (default: ${DEFAULT-VALUE}).")
    int replicas = 1;

    @Override
    public Integer call() throws IOException, InterruptedException {
        if (port < 0 || port > 65_535 || refitSeconds < 1 || replicas < 1 || replicas > 4) {
            throw new InvalidInputException(
                    "--port must be from 0 to 65535, --refit-seconds at least 1, and --replicas from 1 to 4");
        }
        warnOfAnotherFolder();
        try (LocalStack stack = new LocalStack(data, port, refitSeconds, err())) {
            Thread stop = new Thread(() -> {
                stack.close();
                // Being told to stop is how this command ends well.
                Runtime.getRuntime().halt(0);
            });
            Runtime.getRuntime().addShutdownHook(stop);
            try {
                stack.start(replicas);
            } catch (IOException | RuntimeException e) {
                if (stack.stopping()) {
                    stop.join();
                }
                Runtime.getRuntime().removeShutdownHook(stop);
                throw e;
            }
            out().println("Countermatch is up at " + stack.gateway());
            out().println("The dashboard: " + stack.gateway().link("/"));
            out().println("The token, and the address and login of Kafka, are in " + stack.file()
                    + ". Ctrl-C stops it.");
            Thread.currentThread().join();
        }
        return 0;
    }

    private void warnOfAnotherFolder() {
        String named = System.getenv("COUNTERMATCH_DATA");
        if (named != null
                && !Path.of(named)
                        .toAbsolutePath()
                        .normalize()
                        .equals(data.toAbsolutePath().normalize())) {
            err().println("warning: this stack is in " + data + ", but COUNTERMATCH_DATA sends the other commands to "
                    + named + "; give them --data too, or unset the variable");
        }
    }
}
