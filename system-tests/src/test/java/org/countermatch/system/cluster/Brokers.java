package org.countermatch.system.cluster;

import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.apache.kafka.metadata.storage.Formatter;
import org.countermatch.system.Chart;
import org.countermatch.system.Stack;

/** Three brokers over TLS and SCRAM, with the settings, topics, users and ACLs that the chart asks of Strimzi. */
final class Brokers {
    static final String ADMIN = "admin";

    final List<Daemon> all = new ArrayList<>();
    private final List<Host> hosts = new ArrayList<>();
    private final Chart chart;

    Brokers(Network network, Chart chart) throws Exception {
        this.chart = chart;
        for (int i = 1; i <= 3; i++) {
            hosts.add(network.add("kafka-" + i));
        }
        String cluster = Uuid.randomUuid().toString();
        List<String> users = Stream.concat(
                        Stream.of(ADMIN),
                        chart.all("KafkaUser").stream()
                                .map(user -> user.at("/metadata/name").asText()))
                .map(user -> "SCRAM-SHA-512=[name=" + user + ",password=" + Cluster.secret(user) + "]")
                .toList();
        for (Host host : hosts) {
            String folder = Cluster.FOLDER.resolve(host.name).toString();
            new Formatter()
                    .setPrintStream(new PrintStream(OutputStream.nullOutputStream()))
                    .setNodeId(host.number)
                    .setClusterId(cluster)
                    .setScramArguments(users)
                    .setControllerListenerName("CONTROLLER")
                    .addDirectory(folder)
                    .setMetadataLogDirectory(folder)
                    .run();
            Path settings = Files.writeString(Path.of(folder + ".properties"), settings(host, folder));
            all.add(new Daemon(
                    host.name,
                    host,
                    Map.of(),
                    Daemon.java(
                            "-Xmx400m",
                            "-Dorg.slf4j.simpleLogger.defaultLogLevel=warn",
                            "-Dorg.slf4j.simpleLogger.showDateTime=true",
                            "-cp",
                            Stack.HOME.resolve("cli/target/countermatch.jar").toString(),
                            "kafka.Kafka",
                            settings.toString())));
        }
    }

    String addresses() {
        return hosts.stream().map(host -> host.address() + ":9093").collect(Collectors.joining(","));
    }

    static String login(String user) {
        return "org.apache.kafka.common.security.scram.ScramLoginModule required username=\"" + user + "\" password=\""
                + Cluster.secret(user) + "\";";
    }

    Map<String, Object> client(String user) {
        return new HashMap<>(Map.of(
                "bootstrap.servers",
                addresses(),
                "security.protocol",
                "SASL_SSL",
                "sasl.mechanism",
                "SCRAM-SHA-512",
                "sasl.jaas.config",
                login(user),
                "ssl.truststore.type",
                "PEM",
                "ssl.truststore.location",
                Cluster.CERTIFICATE.toString(),
                "request.timeout.ms",
                10_000,
                "socket.connection.setup.timeout.ms",
                5_000));
    }

    /** What the topic and user operators do. */
    void provision() throws Exception {
        try (Admin admin = Admin.create(client(ADMIN))) {
            await().atMost(Stack.PATIENCE)
                    .ignoreExceptions()
                    .until(() -> admin.describeCluster().nodes().get().size() == 3);
            List<NewTopic> topics = new ArrayList<>();
            for (JsonNode topic : chart.all("KafkaTopic")) {
                JsonNode spec = topic.get("spec");
                topics.add(new NewTopic(
                                spec.get("topicName").asText(),
                                spec.get("partitions").asInt(),
                                (short) spec.get("replicas").asInt())
                        .configs(texts(spec.get("config"))));
            }
            List<AclBinding> grants = new ArrayList<>();
            for (JsonNode user : chart.all("KafkaUser")) {
                for (JsonNode acl : user.at("/spec/authorization/acls")) {
                    ResourcePattern resource = new ResourcePattern(
                            ResourceType.fromString(acl.at("/resource/type").asText()),
                            acl.at("/resource/name").asText(),
                            acl.at("/resource/patternType").asText().equals("prefix")
                                    ? PatternType.PREFIXED
                                    : PatternType.LITERAL);
                    acl.get("operations")
                            .forEach(operation -> grants.add(new AclBinding(
                                    resource,
                                    new AccessControlEntry(
                                            "User:" + user.at("/metadata/name").asText(),
                                            "*",
                                            AclOperation.fromString(operation.asText()),
                                            AclPermissionType.ALLOW))));
                }
            }
            admin.createAcls(grants).all().get();
            admin.createTopics(topics).all().get();
        }
    }

    /** Until every partition has its three replicas in step again. */
    void awaitWhole() {
        try (Admin admin = Admin.create(client(ADMIN))) {
            await().atMost(Stack.PATIENCE)
                    .pollInterval(Duration.ofMillis(500))
                    .ignoreExceptions()
                    .until(() -> admin
                            .describeTopics(admin.listTopics(new ListTopicsOptions().listInternal(true))
                                    .names()
                                    .get())
                            .allTopicNames()
                            .get()
                            .values()
                            .stream()
                            .flatMap(topic -> topic.partitions().stream())
                            .allMatch(partition -> partition.isr().size() == 3));
        }
    }

    /** Brokers talk to each other in plain text, as the anonymous user. */
    private String settings(Host host, String folder) {
        return """
            process.roles=broker,controller
            node.id=%d
            controller.quorum.voters=%s
            controller.listener.names=CONTROLLER
            inter.broker.listener.name=PLAINTEXT
            listener.security.protocol.map=SASL_SSL:SASL_SSL,PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT
            listeners=SASL_SSL://HOST:9093,PLAINTEXT://HOST:9091,CONTROLLER://HOST:9090
            log.dirs=%s
            sasl.enabled.mechanisms=SCRAM-SHA-512
            listener.name.sasl_ssl.scram-sha-512.sasl.jaas.config=org.apache.kafka.common.security.scram.ScramLoginModule required;
            ssl.keystore.type=PEM
            ssl.keystore.location=%s
            authorizer.class.name=org.apache.kafka.metadata.authorizer.StandardAuthorizer
            super.users=User:ANONYMOUS;User:admin
            offsets.topic.num.partitions=3
            log.cleaner.dedupe.buffer.size=16777216
            """.replace("HOST", host.address()).formatted(
                        host.number,
                        hosts.stream()
                                .map(each -> each.number + "@" + each.address() + ":9090")
                                .collect(Collectors.joining(",")),
                        folder,
                        Cluster.KEY)
                + texts(chart.one("Kafka", "ncc").at("/spec/kafka/config")).entrySet().stream()
                        .map(Object::toString)
                        .collect(Collectors.joining("\n"));
    }

    private static Map<String, String> texts(JsonNode settings) {
        return settings.propertyStream()
                .collect(Collectors.toMap(
                        Map.Entry::getKey, setting -> setting.getValue().asText()));
    }
}
