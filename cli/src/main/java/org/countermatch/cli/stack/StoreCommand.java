package org.countermatch.cli.stack;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.countermatch.cli.command.Subcommand;
import org.countermatch.core.InvalidInputException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Runs the local stack's Kafka or PostgreSQL as a container's one process, so that a trial on Kubernetes needs no images but ours. */
@Command(
        name = "store",
        hidden = true,
        description = "Run the chart's trial Kafka or PostgreSQL, with the password in COUNTERMATCH_STORE_PASSWORD.")
public final class StoreCommand extends Subcommand {
    @Parameters(index = "0", paramLabel = "KIND", description = "kafka or postgres.")
    String kind = "";

    @Option(names = "--data", paramLabel = "DIR", required = true, description = "Where its data is kept.")
    Path folder = Path.of("");

    @Option(names = "--host", paramLabel = "NAME", required = true, description = "The name by which clients reach it.")
    String host = "";

    @Option(
            names = "--port",
            paramLabel = "N",
            required = true,
            description = "Its port. Kafka takes the next one too, on loopback.")
    int port;

    @Override
    public Integer call() throws IOException, InterruptedException {
        String password = System.getenv("COUNTERMATCH_STORE_PASSWORD");
        if (password == null || !password.matches("\\w{16,}")) {
            throw new InvalidInputException("set COUNTERMATCH_STORE_PASSWORD to 16 or more letters and digits");
        }
        boolean broker = kind.equals("kafka");
        if (!broker && !kind.equals("postgres")) {
            throw new InvalidInputException("the store must be kafka or postgres");
        }
        Endpoint endpoint = new Endpoint(host, port, password);
        try (DataFolder data = new DataFolder(folder)) {
            DataFolder.delete(data.file("tmp"));
            // It names a process of an earlier container, whose id may now be another's.
            Files.deleteIfExists(data.file("postgres/postmaster.pid"));
            Postgres postgres = new Postgres(data, endpoint);
            Child store = broker ? new Kafka(data, endpoint, port + 1).prepare() : postgres.prepare();
            store.startOnConsole();
            Runtime.getRuntime().addShutdownHook(new Thread(() -> stop(store)));
            while (!store.died() && !store.ready()) {
                Thread.sleep(200);
            }
            if (!broker && !store.died()) {
                postgres.createDatabases(LocalStack.DATABASES);
            }
            return requireNonNull(store.process()).waitFor();
        }
    }

    private static void stop(Child store) {
        try {
            Child.stop(List.of(store));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
