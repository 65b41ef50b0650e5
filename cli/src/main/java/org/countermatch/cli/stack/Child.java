package org.countermatch.cli.stack;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.countermatch.cli.command.CommandException;
import org.jspecify.annotations.Nullable;

/** One process of the stack, which can be started again after it has died. */
class Child {
    private static final long STOPPING_SECONDS = 20;
    private static final int LOG_LINES_SHOWN = 15;

    final String name;

    private final ProcessBuilder builder;
    private final Path log;
    private final BooleanSupplier ready;
    private volatile @Nullable Process process;

    /** Secrets go into the environment, since anyone on the machine can read a command line. */
    Child(String name, List<String> command, Map<String, String> environment, DataFolder data, BooleanSupplier ready)
            throws IOException {
        this.name = name;
        this.ready = ready;
        log = data.folder("logs").resolve(name + ".log");
        builder = new ProcessBuilder(command)
                .directory(data.folder("tmp").toFile())
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile()));
        builder.environment().putAll(environment);
    }

    /** The start of a command that runs this JVM's java, with its temporary files in the data folder. */
    static List<String> java(DataFolder data, String... arguments) throws IOException {
        return Stream.concat(
                        Stream.of(
                                Path.of(System.getProperty("java.home"), "bin", "java")
                                        .toString(),
                                "-XX:+UseParallelGC",
                                "-Xms64m",
                                "-Djava.io.tmpdir=" + data.folder("tmp")),
                        Stream.of(arguments))
                .toList();
    }

    final void start() throws IOException {
        process = builder.start();
    }

    /** Its log then goes where this process's own output does. */
    final void startOnConsole() throws IOException {
        builder.redirectOutput(ProcessBuilder.Redirect.INHERIT);
        start();
    }

    final @Nullable Process process() {
        return process;
    }

    final boolean died() {
        Process current = process;
        return current != null && !current.isAlive();
    }

    final boolean ready() {
        return ready.getAsBoolean();
    }

    final Path log() {
        return log;
    }

    final CommandException failure(String what) throws IOException {
        List<String> lines = new String(Files.readAllBytes(log), UTF_8).lines().toList();
        return new CommandException(name + " " + what + ". The end of " + log + ":\n"
                + String.join("\n", lines.subList(Math.max(0, lines.size() - LOG_LINES_SHOWN), lines.size())));
    }

    void askToStop(Process running) {
        running.destroy();
    }

    /** Stops the processes side by side, and kills any that takes too long. */
    static void stop(List<Child> children) throws InterruptedException {
        List<Process> stopping = new ArrayList<>();
        for (Child child : children) {
            Process running = child.process;
            if (running != null && running.isAlive()) {
                child.askToStop(running);
                stopping.add(running);
            }
        }
        long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(STOPPING_SECONDS);
        for (Process running : stopping) {
            if (!running.waitFor(deadline - System.nanoTime(), TimeUnit.NANOSECONDS)) {
                running.destroyForcibly().waitFor();
            }
        }
    }
}
