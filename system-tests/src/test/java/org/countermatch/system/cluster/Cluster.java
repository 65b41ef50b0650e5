package org.countermatch.system.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.cli.stack.LocalStack;
import org.countermatch.system.Chart;
import org.countermatch.system.Programs;
import org.countermatch.system.Stack;

/**
 * What the chart would install, as processes in network namespaces: the brokers, the databases, and two hosts with each of the
 * four applications. Those have the chart's environment, but for addresses, paths and quicker refits. The second host goes through PgBouncer.
 */
final class Cluster implements AutoCloseable {
    static final Path FOLDER = Stack.HOME.resolve("system-tests/target/cluster");
    static final Path CERTIFICATE = FOLDER.resolve("ca.crt");
    /** With the certificate after it. */
    static final Path KEY = FOLDER.resolve("key.pem");

    static final List<String> APPLICATIONS = List.of("gateway", "cohort-service", "sampler-service", "fitter-service");

    private static final Map<String, String> SECRETS = new ConcurrentHashMap<>();

    final Chart chart = Chart.render("--values=deploy/with-operators.yaml", "--set=oidc.issuer=");
    final Network network;
    final Brokers brokers;
    final DatabaseServers databases;
    final List<Host> hosts;
    private final List<Daemon> applications = new ArrayList<>();
    private final Thread cleanUp = new Thread(this::end);
    private boolean ended;

    /** It starts nothing yet. */
    Cluster() throws Exception {
        Stack.discard();
        LocalStack.delete(FOLDER);
        Files.createDirectories(FOLDER);
        Programs.run(
                Map.of(),
                "openssl",
                "req",
                "-x509",
                "-newkey",
                "ec",
                "-pkeyopt",
                "ec_paramgen_curve:P-256",
                "-nodes",
                "-subj",
                "/CN=test",
                "-addext",
                "subjectAltName=" + Network.names(),
                "-keyout",
                KEY.toString(),
                "-out",
                CERTIFICATE.toString());
        Files.writeString(KEY, Files.readString(CERTIFICATE), StandardOpenOption.APPEND);
        network = new Network();
        brokers = new Brokers(network, chart);
        databases = new DatabaseServers(network);
        hosts = List.of(network.add("a"), network.add("b"));
        hosts.forEach(host -> APPLICATIONS.forEach(name -> applications.add(application(name, host))));
        Runtime.getRuntime().addShutdownHook(cleanUp);
    }

    static String secret(String name) {
        return SECRETS.computeIfAbsent(name, absent -> UUID.randomUUID().toString());
    }

    void start() throws Exception {
        brokers.all.forEach(Daemon::start);
        databases.start();
        applications.forEach(Daemon::start);
        brokers.provision();
        awaitWhole();
    }

    List<Daemon> replicas(String application) {
        return applications.stream()
                .filter(each -> each.name.startsWith(application))
                .toList();
    }

    static String url(Host host, String application) {
        return "http://" + host.address() + ":" + (8080 + APPLICATIONS.indexOf(application));
    }

    List<String> gateways() {
        return hosts.stream().map(host -> url(host, "gateway")).toList();
    }

    /** Starts again what has ended, as Kubernetes would. */
    synchronized void revive() {
        if (ended) {
            return;
        }
        applications.forEach(Daemon::start);
        databases.primary().start();
    }

    void awaitWhole() {
        for (Host host : hosts) {
            APPLICATIONS.forEach(name -> await().atMost(Stack.PATIENCE)
                    .pollInterval(Duration.ofMillis(500))
                    .ignoreExceptions()
                    .alias(name + " on " + host.name)
                    .until(() -> {
                        revive();
                        return Client.fetch(url(host, name) + "/q/health/ready").statusCode() == 200;
                    }));
        }
        brokers.awaitWhole();
        databases.awaitWhole();
    }

    @Override
    public void close() {
        Runtime.getRuntime().removeShutdownHook(cleanUp);
        end();
    }

    private synchronized void end() {
        ended = true;
        Stream.of(applications, brokers.all, List.of(databases.bouncer), databases.all)
                .flatMap(List::stream)
                .forEach(Daemon::kill);
        network.close();
    }

    private Daemon application(String name, Host host) {
        String database = name.replace("-service", "");
        Map<String, String> environment = chart.environment(name, (secret, key) -> switch (key) {
            case "sasl.jaas.config" -> Brokers.login(secret);
            case "username" -> database;
            case "password" -> secret(database);
            case "tokens" -> "{operator: {token: '" + secret("token") + "', roles: [admin]}}";
            default -> secret(key);
        });
        boolean pooled = host.name.equals("b");
        Map<String, String> places = new HashMap<>(Map.of(
                "ncc-kafka-bootstrap:9093",
                brokers.addresses(),
                "ncc-postgres-rw",
                pooled ? databases.bouncer.host.address() : Network.PRIMARY,
                "/etc/kafka-ca/ca.crt",
                CERTIFICATE.toString(),
                "/etc/postgres-ca/ca.crt",
                CERTIFICATE.toString()));
        APPLICATIONS.forEach(other -> places.put(
                "http://ncc-" + other + ":8080",
                hosts.stream().map(each -> url(each, other)).collect(Collectors.joining(","))));
        places.forEach((named, here) -> environment.replaceAll((key, value) -> value.replace(named, here)));
        assertThat(environment.put("QUARKUS_HTTP_PORT", "" + (8080 + APPLICATIONS.indexOf(name))))
                .isEqualTo("8080");
        environment.putAll(Map.of("COUNTERMATCH_REFIT_SECONDS", "2", "COUNTERMATCH_JSON_LOGS", "false"));
        return new Daemon(
                name + "-" + host.name,
                host,
                environment,
                Daemon.java(
                        "-Xmx600m",
                        "-XX:+ExitOnOutOfMemoryError",
                        "-jar",
                        Stack.HOME
                                .resolve(name + "/target/quarkus-app/quarkus-run.jar")
                                .toString()));
    }
}
