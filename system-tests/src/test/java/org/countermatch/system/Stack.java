package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.countermatch.cli.stack.LocalStack;
import org.countermatch.tables.Json;

/** The packaged stack under {@code countermatch up}. All tests share one, and use a study each. */
final class Stack {
    static final Path HOME = Path.of(System.getProperty("countermatch.home")).normalize();
    static final Path DATA = HOME.resolve("system-tests/target/stack");
    static final String JAVA =
            Path.of(System.getProperty("java.home"), "bin", "java").toString();
    static final Duration PATIENCE = Duration.ofMinutes(3);

    private static Process up;

    private Stack() {}

    /** The command, in a JVM of its own. */
    static ProcessBuilder command(List<String> options, Object... arguments) {
        List<String> command = new ArrayList<>(List.of(JAVA, "-Dcountermatch.home=" + HOME));
        command.addAll(options);
        command.addAll(
                List.of("-jar", HOME.resolve("cli/target/countermatch.jar").toString()));
        Stream.of(arguments).map(String::valueOf).forEach(command::add);
        return new ProcessBuilder(command);
    }

    /** What stack.json says. The first call starts the stack. */
    static synchronized JsonNode address() {
        try {
            if (up == null) {
                LocalStack.delete(DATA);
                Runtime.getRuntime().addShutdownHook(new Thread(Stack::stop));
                start();
            }
            return Json.read(Files.readString(DATA.resolve("stack.json")), JsonNode.class);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static String kafka() {
        return address().get("kafka").asText();
    }

    static ProcessHandle process(String name) {
        return ProcessHandle.of(address().get("pids").get(name).asLong()).orElseThrow();
    }

    static void start() throws IOException {
        Path log = DATA.resolveSibling("up.log");
        Files.deleteIfExists(DATA.resolve("stack.json"));
        up = command(List.of(), "up", "--data", DATA, "--port", 0, "--refit-seconds", 1)
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile()))
                .start();
        await().atMost(PATIENCE).until(() -> !up.isAlive() || Files.exists(DATA.resolve("stack.json")));
        assertThat(up.isAlive()).as(Files.readString(log)).isTrue();
    }

    /** Sends SIGTERM, and returns the exit status. */
    static int stop() {
        up.destroy();
        return up.onExit().join().exitValue();
    }

    static void killOutright() {
        up.destroyForcibly().onExit().join();
    }

    /** Skips the test, visibly, if something from outside the project is missing. CI has to have it. */
    static void needs(boolean present, Object what) {
        assertThat(present || System.getenv("CI") == null)
                .as("CI needs " + what)
                .isTrue();
        assumeTrue(present, "skipped without " + what);
    }

    static Path shared(String name) {
        Path file = HOME.resolveSibling("shared").resolve(name);
        needs(Files.exists(file), file);
        return file;
    }
}
