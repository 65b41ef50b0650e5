package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.countermatch.cli.stack.LocalStack;
import org.countermatch.io.json.Json;

/** The packaged stack under {@code countermatch up}. All tests share one, and use a study each. */
public final class Stack {
    public static final Path HOME =
            Path.of(System.getProperty("countermatch.home")).normalize();
    static final Path DATA = HOME.resolve("system-tests/target/stack");
    public static final String JAVA =
            Path.of(System.getProperty("java.home"), "bin", "java").toString();
    public static final Duration PATIENCE = Duration.ofMinutes(3);

    private static final Path ADDRESS = DATA.resolve("stack.json");

    /** A test's services do too little to repay the optimising compiler. */
    static final Map<String, String> SHORT_LIVED = Map.of("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1");

    private static Process up;
    private static boolean used;

    static {
        Runtime.getRuntime().addShutdownHook(new Thread(Stack::discard));
    }

    private Stack() {}

    /** The command, in a JVM of its own. */
    static ProcessBuilder command(List<String> options, Object... arguments) {
        return commandOf(HOME, options, arguments);
    }

    private static ProcessBuilder commandOf(Path home, List<String> options, Object... arguments) {
        List<String> command = new ArrayList<>(List.of(JAVA, "-Dcountermatch.home=" + home));
        command.addAll(options);
        command.addAll(
                List.of("-jar", home.resolve("cli/target/countermatch.jar").toString()));
        Stream.of(arguments).map(String::valueOf).forEach(command::add);
        return new ProcessBuilder(command);
    }

    /** What stack.json says. If no stack is running, this starts a new one. */
    static synchronized JsonNode address() {
        if (!used || !Files.exists(ADDRESS)) {
            startNew(1, SHORT_LIVED);
        }
        return read(ADDRESS);
    }

    static int port(String name) {
        return setting("/ports/" + name).asInt();
    }

    static String secret(String name) {
        return setting("/secrets/" + name).asText();
    }

    private static JsonNode setting(String pointer) {
        address();
        return read(DATA.resolve("settings.json")).requiredAt(pointer);
    }

    private static JsonNode read(Path file) {
        try {
            return Json.read(Files.readString(file), JsonNode.class);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static String kafka() {
        return address().get("kafka").asText();
    }

    /** The settings of a Kafka client, with some more. An earlier release's broker has no login. */
    static Map<String, Object> kafkaClient(Map<String, ?> more) {
        Map<String, Object> settings = new HashMap<>(more);
        settings.put("bootstrap.servers", kafka());
        JsonNode login = address().get("kafkaLogin");
        if (login != null) {
            settings.put("security.protocol", "SASL_PLAINTEXT");
            settings.put("sasl.mechanism", login.get("mechanism").asText());
            settings.put(
                    "sasl.jaas.config",
                    jaas(login.get("username").asText(), login.get("password").asText()));
        }
        return settings;
    }

    static String jaas(String username, String password) {
        return "org.apache.kafka.common.security.plain.PlainLoginModule required username=\"%s\" password=\"%s\";"
                .formatted(username, password);
    }

    static String metrics(String service) {
        return Api.anonymous()
                .baseUri("http://127.0.0.1:" + port(service))
                .header("Authorization", "Bearer " + secret("service-token"))
                .get("/q/metrics")
                .asString();
    }

    static ProcessHandle process(String name) {
        return ProcessHandle.of(address().get("pids").get(name).asLong()).orElseThrow();
    }

    /** The environment reaches every process of the stack. */
    static void startNew(int refitSeconds, Map<String, String> environment) {
        startNew(HOME, refitSeconds, environment);
    }

    /** Runs an earlier release on a new folder. After it has stopped, {@link #start(int)} runs today's on the same. */
    static void startNew(Release release) {
        startNew(release.home(), 1, SHORT_LIVED);
    }

    private static void startNew(Path home, int refitSeconds, Map<String, String> environment) {
        discard();
        try {
            LocalStack.delete(DATA);
            start(home, 1, refitSeconds, environment);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Stops the stack if it runs. The next test to ask for one gets a new one, unless the caller runs its own in the folder. */
    public static void discard() {
        if (up != null) {
            stop();
        }
        used = true;
        try {
            Files.deleteIfExists(ADDRESS);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Sends SIGKILL, and waits until the stack has started these applications again and they are ready. */
    static void kill(List<String> names) {
        List<ProcessHandle> killed = names.stream().map(Stack::process).toList();
        killed.forEach(ProcessHandle::destroyForcibly);
        await().atMost(PATIENCE)
                .ignoreExceptions()
                .until(() -> names.stream()
                        .allMatch(name ->
                                !killed.contains(process(name)) && Application.healthy(port(name), "/q/health/ready")));
    }

    public static Optional<File> onPath(String name) {
        return Stream.of(System.getenv("PATH").split(File.pathSeparator))
                .map(folder -> new File(folder, name))
                .filter(File::canExecute)
                .findFirst();
    }

    static void start(int replicas) throws IOException {
        start(HOME, replicas, 1, SHORT_LIVED);
    }

    private static void start(Path home, int replicas, int refitSeconds, Map<String, String> environment)
            throws IOException {
        Path log = DATA.resolveSibling("up.log");
        Files.deleteIfExists(ADDRESS);
        ProcessBuilder builder = commandOf(
                home,
                List.of(),
                "up",
                "--data",
                DATA,
                "--port",
                0,
                "--refit-seconds",
                refitSeconds,
                "--replicas",
                replicas);
        builder.environment().putAll(environment);

        up = builder.redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile()))
                .start();
        await().atMost(PATIENCE).until(() -> !up.isAlive() || Files.exists(ADDRESS));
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
    public static void needs(boolean present, Object what) {
        assertThat(present || System.getenv("CI") == null)
                .as("CI needs " + what)
                .isTrue();
        assumeTrue(present, "skipped without " + what);
    }

    public static Path shared(String name) {
        Path file = HOME.resolveSibling("shared").resolve(name);
        needs(Files.exists(file), file);
        return file;
    }
}
