package org.countermatch.cli.stack;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.cli.client.Gateway;
import org.countermatch.cli.command.CommandException;
import org.countermatch.io.json.Json;

/** Starts the stack, restarts any process of it that dies, and keeps {@code stack.json} true. */
public final class LocalStack implements AutoCloseable {
    private static final String FILE = "stack.json";
    static final List<String> DATABASES = List.of("cohort", "sampler", "fitter");
    private static final Duration STARTING = Duration.ofMinutes(5);
    private static final long WATCH_MILLISECONDS = 1000;

    private final DataFolder data;
    private final Settings settings;
    private final PrintWriter progress;
    private final int port;
    private final int refitSeconds;
    private final String token;
    private final Postgres postgres;
    private final Kafka kafka;
    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final List<Child> services = new CopyOnWriteArrayList<>();
    private final List<Child> stores = new CopyOnWriteArrayList<>();
    private volatile boolean stopping;

    /** What a client needs to find the stack. */
    record Address(String gateway, String token, String kafka, Kafka.Login kafkaLogin, Map<String, Long> pids) {}

    /** Takes the folder, but starts nothing yet. Port 0 picks a free one. */
    public LocalStack(Path folder, int port, int refitSeconds, PrintWriter progress) throws IOException {
        // The offline command has no services, and has to say so before it needs the classes of Kafka.
        Installation.service("gateway");
        this.progress = progress;
        this.refitSeconds = refitSeconds;
        data = new DataFolder(folder);
        Leftovers.end(data);
        Files.deleteIfExists(file());
        DataFolder.delete(data.file("tmp"));
        settings = new Settings(data);
        if (port != 0 && !settings.claim(port)) {
            throw new CommandException("port " + port + " is in use; choose another with --port");
        }
        this.port = port != 0 ? port : settings.port("gateway");
        token = settings.secret("token");
        postgres = new Postgres(data, settings.endpoint("postgres"));
        kafka = new Kafka(data, settings.endpoint("kafka"), settings.port("kafka-controller"));
    }

    /** Returns once every process is ready. With no replicas it runs Kafka and PostgreSQL alone. */
    public void start(int replicas) throws IOException, InterruptedException {
        List<Child> applications = applications(replicas);
        progress.println("Starting Kafka and PostgreSQL");
        launch(stores, kafka.prepare());
        launch(stores, postgres.prepare());
        awaitReady(stores);
        postgres.createDatabases(DATABASES);
        progress.println("Starting the four services");
        for (Child application : applications) {
            launch(services, application);
        }
        awaitReady(services);
        publish();
        Thread watcher = new Thread(this::watch, "watcher");
        watcher.setDaemon(true);
        watcher.start();
    }

    public Gateway gateway() {
        return new Gateway(url(port), token);
    }

    public Path file() {
        return data.file(FILE);
    }

    public boolean stopping() {
        return stopping;
    }

    /** Deletes the folder of a stack that has stopped. */
    public static void delete(Path folder) throws IOException {
        DataFolder.delete(folder);
    }

    /** The services go first, so that they can finish what they have in hand. */
    @Override
    public synchronized void close() {
        if (stopping) {
            return;
        }
        stopping = true;
        progress.println("Stopping");
        try (data) {
            Files.deleteIfExists(file());
            Child.stop(services);
            Child.stop(stores);
            Leftovers.end(data);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private List<Child> applications(int replicas) throws IOException {
        Map<String, String> gateway = new HashMap<>(Map.of("COUNTERMATCH_TOKEN", token));
        List<Child> applications = new ArrayList<>();
        List<String> suffixes = IntStream.rangeClosed(1, replicas)
                .mapToObj(i -> i == 1 ? "" : "-" + i)
                .toList();
        for (String name : DATABASES) {
            for (String suffix : suffixes) {
                int servicePort = settings.port(name + "-service" + suffix);
                gateway.merge(
                        "COUNTERMATCH_" + name.toUpperCase(Locale.ROOT) + "_URL",
                        url(servicePort),
                        (a, b) -> a + "," + b);
                applications.add(application(
                        name + "-service",
                        suffix,
                        servicePort,
                        Map.of(
                                "COUNTERMATCH_REFIT_SECONDS",
                                Integer.toString(refitSeconds),
                                "QUARKUS_DATASOURCE_JDBC_URL",
                                postgres.url(name),
                                "QUARKUS_DATASOURCE_JDBC_MAX_SIZE",
                                "20",
                                "QUARKUS_DATASOURCE_USERNAME",
                                Postgres.USER,
                                "QUARKUS_DATASOURCE_PASSWORD",
                                postgres.password)));
            }
        }
        for (String suffix : suffixes) {
            applications.add(application(
                    "gateway", suffix, suffix.isEmpty() ? port : settings.port("gateway" + suffix), gateway));
        }
        return applications;
    }

    private Child application(String name, String suffix, int httpPort, Map<String, String> own) throws IOException {
        Map<String, String> environment = new HashMap<>(own);
        environment.put("COUNTERMATCH_SERVICE_TOKEN", settings.secret("service-token"));
        environment.put("COUNTERMATCH_JSON_LOGS", "false");
        environment.put("QUARKUS_HTTP_HOST", Settings.HOST);
        environment.put("QUARKUS_HTTP_PORT", Integer.toString(httpPort));
        environment.putAll(kafka.clientEnvironment());
        List<String> command = Child.java(
                data,
                "-XX:+ExitOnOutOfMemoryError",
                // On a few cores, deeper inlining and the optimising of code that seldom runs take more from a backfill
                // than they give.
                "-XX:+IgnoreUnrecognizedVMOptions",
                "-XX:FreqInlineSize=50",
                "-XX:InlineSmallCode=500",
                "-XX:Tier4InvocationThreshold=20000",
                "-XX:Tier4MinInvocationThreshold=3000",
                "-XX:Tier4CompileThreshold=60000",
                "-XX:+UseTransparentHugePages",
                "-jar",
                Installation.service(name).toString());
        return new Child(name + suffix, command, environment, data, () -> answers(url(httpPort) + "/q/health/ready"));
    }

    private synchronized void launch(List<Child> group, Child child) throws IOException {
        if (stopping) {
            throw new CommandException("stopped while starting");
        }
        group.add(child);
        child.start();
        recordProcesses();
    }

    private void awaitReady(List<Child> group) throws IOException, InterruptedException {
        Instant deadline = Instant.now().plus(STARTING);
        for (Child waited : group) {
            while (!waited.ready()) {
                for (Child child : children()) {
                    if (child.died()) {
                        throw child.failure("did not start");
                    }
                }
                if (Instant.now().isAfter(deadline)) {
                    throw waited.failure("was not ready after " + STARTING.toMinutes() + " minutes");
                }
                Thread.sleep(200);
            }
        }
    }

    /** A process is restarted only after a pause: Ctrl-C reaches the children just before it reaches this one. */
    private void watch() {
        try {
            while (!stopping) {
                List<Child> dead = children().stream().filter(Child::died).toList();
                Thread.sleep(WATCH_MILLISECONDS);
                dead.forEach(this::restart);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private synchronized void restart(Child child) {
        if (stopping) {
            return;
        }
        progress.println(child.name + " has died, and is being restarted; its log is " + child.log());
        try {
            child.start();
            recordProcesses();
            publish();
        } catch (IOException e) {
            progress.println(child.name + " could not be restarted: " + e);
        }
    }

    private void recordProcesses() throws IOException {
        Leftovers.record(
                data,
                children().stream()
                        .map(child -> requireNonNull(child.process()))
                        .toList());
    }

    private synchronized void publish() throws IOException {
        Map<String, Long> pids = new LinkedHashMap<>();
        children()
                .forEach(child ->
                        pids.put(child.name, requireNonNull(child.process()).pid()));
        if (!stopping) {
            data.write(
                    FILE, Json.writeIndented(new Address(url(port), token, kafka.address(), kafka.login, pids)) + "\n");
        }
    }

    private List<Child> children() {
        return Stream.concat(services.stream(), stores.stream()).toList();
    }

    private boolean answers(String url) {
        try {
            HttpRequest request = HttpRequest.newBuilder(URI.create(url))
                    .timeout(Duration.ofSeconds(10))
                    .build();
            return http.send(request, HttpResponse.BodyHandlers.discarding()).statusCode() == 200;
        } catch (IOException notYet) {
            return false;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    private static String url(int httpPort) {
        return "http://" + Settings.HOST + ":" + httpPort;
    }
}
