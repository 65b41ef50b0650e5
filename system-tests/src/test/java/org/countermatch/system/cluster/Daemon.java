package org.countermatch.system.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.countermatch.system.Programs;
import org.countermatch.system.Stack;

/** A server on a host, with no settings but those that it is given. */
final class Daemon {
    final String name;
    final Host host;
    final Map<String, String> environment;
    private final ProcessBuilder builder;
    private Process process;

    Daemon(String name, Host host, Map<String, String> settings, String... command) {
        this.name = name;
        this.host = host;
        builder = new ProcessBuilder(host.inside(List.of(command)))
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.appendTo(logFile().toFile()));
        environment = builder.environment();
        environment.keySet().retainAll(Set.of("PATH"));
        environment.putAll(settings);
    }

    /** The start of a command for a JVM that shares two cores with ten others. */
    static String[] java(String... arguments) {
        return Stream.concat(
                        Stream.of(
                                Stack.JAVA,
                                "-XX:TieredStopAtLevel=1",
                                "-XX:+UseSerialGC",
                                "-Djava.net.preferIPv4Stack=true",
                                "-Djava.io.tmpdir=" + Cluster.FOLDER),
                        Stream.of(arguments))
                .toArray(String[]::new);
    }

    /** Does nothing if it runs. */
    synchronized void start() {
        try {
            process = alive() ? process : builder.start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    synchronized boolean alive() {
        return process != null && process.isAlive();
    }

    /** With its children. */
    synchronized void kill() {
        if (alive()) {
            List<ProcessHandle> children = process.descendants().toList();
            process.destroyForcibly().onExit().join();
            children.forEach(ProcessHandle::destroyForcibly);
        }
    }

    /** With its children, of which some may have just ended. */
    synchronized void signal(String signal) {
        Programs.run(Map.of(), "sh", "-c", "kill -" + signal + " " + process.pid());
        process.descendants()
                .forEach(child ->
                        Programs.run(Map.of(), "sh", "-c", "kill -" + signal + " " + child.pid() + " || true"));
    }

    String log() {
        try {
            return new String(Files.readAllBytes(logFile()), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private Path logFile() {
        return Cluster.FOLDER.resolve(name + ".log");
    }
}
