package org.countermatch.cli.stack;

import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.StringWriter;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.metadata.storage.Formatter;
import org.countermatch.cli.command.CommandException;

/** A real Kafka broker that is its own KRaft controller. */
final class Kafka {
    private static final String PROTOCOL = "SASL_PLAINTEXT";

    /** What the broker and its controller ask of everyone who connects. */
    record Login(String mechanism, String username, String password) {
        String jaas(String more) {
            return "org.apache.kafka.common.security.plain.PlainLoginModule required username=\"%s\" password=\"%s\"%s;"
                    .formatted(username, password, more);
        }
    }

    final Login login;

    private final DataFolder data;
    private final Endpoint endpoint;
    private final int controllerPort;

    Kafka(DataFolder data, Endpoint endpoint, int controllerPort) {
        this.data = data;
        this.endpoint = endpoint;
        this.controllerPort = controllerPort;
        login = new Login("PLAIN", "countermatch", endpoint.password());
    }

    String address() {
        return endpoint.host() + ":" + endpoint.port();
    }

    /** That of an application which connects to it. */
    Map<String, String> clientEnvironment() {
        return Map.of(
                "KAFKA_BOOTSTRAP_SERVERS", address(),
                "KAFKA_SECURITY_PROTOCOL", PROTOCOL,
                "KAFKA_SASL_MECHANISM", login.mechanism(),
                "KAFKA_SASL_JAAS_CONFIG", login.jaas(""));
    }

    Child prepare() throws IOException {
        Path logs = data.folder("kafka");
        if (!Files.exists(logs.resolve("meta.properties"))) {
            format(logs.toString());
        }
        String controller = Settings.HOST + ":" + controllerPort;
        Properties properties = new Properties();
        properties.put("process.roles", "broker,controller");
        properties.put("node.id", "1");
        properties.put("controller.quorum.voters", "1@" + controller);
        properties.put("controller.listener.names", "CONTROLLER");
        properties.put(
                "listeners",
                "CLIENT://" + endpoint.listenAddress() + ":" + endpoint.port() + ",CONTROLLER://" + controller);
        properties.put("advertised.listeners", "CLIENT://" + address() + ",CONTROLLER://" + controller);
        properties.put("listener.security.protocol.map", "CLIENT:" + PROTOCOL + ",CONTROLLER:" + PROTOCOL);
        properties.put("inter.broker.listener.name", "CLIENT");
        List.of("sasl.enabled.mechanisms", "sasl.mechanism.inter.broker.protocol", "sasl.mechanism.controller.protocol")
                .forEach(key -> properties.put(key, login.mechanism()));
        String accepted = login.jaas(" user_" + login.username() + "=\"" + login.password() + "\"");
        List.of("client", "controller")
                .forEach(listener -> properties.put("listener.name." + listener + ".plain.sasl.jaas.config", accepted));
        // Relative to the process's folder, since a comma in a path would be read as a list.
        properties.put("log.dirs", "../kafka");
        properties.put("auto.create.topics.enable", "false");
        properties.put("group.initial.rebalance.delay.ms", "0");
        properties.put("offsets.topic.num.partitions", "1");
        properties.put("offsets.topic.replication.factor", "1");
        properties.put("transaction.state.log.replication.factor", "1");
        properties.put("transaction.state.log.min.isr", "1");
        properties.put("log.cleaner.dedupe.buffer.size", Integer.toString(16 << 20));
        // With no replica, an acknowledgement is only worth something once the disk has the message.
        properties.put("log.flush.interval.messages", "1");
        StringWriter text = new StringWriter();
        properties.store(text, null);
        Path file = data.write("kafka.properties", text.toString());
        List<String> command = Child.java(
                data,
                "-Xmx512m",
                "-XX:TieredStopAtLevel=1",
                "-Dorg.slf4j.simpleLogger.defaultLogLevel=warn",
                "-Dorg.slf4j.simpleLogger.showDateTime=true",
                "-cp",
                Installation.classPath(),
                "kafka.Kafka",
                file.toString());
        return new Child("kafka", command, Map.of(), data, this::listens);
    }

    private boolean listens() {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), endpoint.port())) {
            return socket.isConnected();
        } catch (IOException notYet) {
            return false;
        }
    }

    private static void format(String folder) {
        try {
            new Formatter()
                    .setPrintStream(new PrintStream(OutputStream.nullOutputStream()))
                    .setNodeId(1)
                    .setClusterId(Uuid.randomUuid().toString())
                    .setControllerListenerName("CONTROLLER")
                    .addDirectory(folder)
                    .setMetadataLogDirectory(folder)
                    .run();
        } catch (Exception e) {
            throw new CommandException("Kafka's storage could not be formatted: " + e.getMessage());
        }
    }
}
