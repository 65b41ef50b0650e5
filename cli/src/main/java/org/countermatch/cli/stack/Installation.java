package org.countermatch.cli.stack;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.cli.command.CommandException;

/** Where the programs of the stack are. */
final class Installation {
    private Installation() {}

    /** This command's own, which has the broker on it. */
    static String classPath() {
        return Stream.of(System.getProperty("java.class.path").split(File.pathSeparator, -1))
                .map(entry -> Path.of(entry).toAbsolutePath().toString())
                .collect(Collectors.joining(File.pathSeparator));
    }

    static Path service(String name) {
        Path home = Path.of(System.getProperty("countermatch.home", "")).toAbsolutePath();
        Path released = home.resolve("services").resolve(name).resolve("quarkus-run.jar");
        Path jar = Files.exists(released) ? released : home.resolve(name).resolve("target/quarkus-app/quarkus-run.jar");
        if (!Files.exists(jar)) {
            throw new CommandException(
                    name
                            + " is not here. The offline command has no services: use the countermatch script of the whole release, or of a checkout, which builds them");
        }
        return jar;
    }
}
