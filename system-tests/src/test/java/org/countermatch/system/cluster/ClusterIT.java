package org.countermatch.system.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.countermatch.service.delivery.Topic;
import org.countermatch.service.testing.Simulated;
import org.countermatch.system.Offline;
import org.countermatch.system.Programs;
import org.countermatch.system.Stack;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/** The system as the chart lays it out. These run in order, on one cluster. */
@Order(Order.DEFAULT + 2)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
@Tag("long")
class ClusterIT {
    private static Cluster cluster;

    @BeforeAll
    static void start() throws Exception {
        cluster = new Cluster();
        cluster.start();
    }

    @AfterAll
    static void stop() {
        Optional.ofNullable(cluster).ifPresent(Cluster::close);
    }

    @Test
    @Order(1)
    void anUploadAtOneGatewayIsStreamedByBoth() {
        Client study = new Client(cluster.gateways(), "streamed").create(Simulated.STUDY);
        List<CompletableFuture<JsonNode>> streams = cluster.gateways().stream()
                .map(gateway -> CompletableFuture.supplyAsync(
                        () -> new Client(List.of(gateway), "streamed").awaitStreamed(2),
                        task -> new Thread(task).start()))
                .toList();
        study.post("/subjects", Simulated.of(300).subjects());
        JsonNode offline = Offline.estimate(
                "id: streamed\n" + Simulated.STUDY, Simulated.of(300).subjects(), "--public");
        streams.forEach(stream -> Offline.assertSame(stream.join(), offline));
    }

    @Test
    @Order(2)
    void aDashboardReadsTheEstimatesAndNoPeople() {
        try (KafkaConsumer<String, String> board = new KafkaConsumer<>(
                cluster.brokers.client("ncc-board"), new StringDeserializer(), new StringDeserializer())) {
            assertThatThrownBy(() -> board.partitionsFor(Topic.COHORT_EVENTS.topicName()))
                    .isInstanceOf(TopicAuthorizationException.class);
            board.assign(board.partitionsFor(Topic.ESTIMATES.topicName()).stream()
                    .map(each -> new TopicPartition(each.topic(), each.partition()))
                    .toList());
            board.seekToBeginning(List.of());
            assertThat(board.poll(Stack.PATIENCE).iterator().next().key()).isEqualTo("streamed/main");
        }
    }

    @Test
    @Order(3)
    void aFailoverALostHostAndALostBrokerAtOnceAndThenAFullDiskLoseNothing() throws Exception {
        new Ordeal(cluster, new Random(1))
                .run(List.of(List.of(Fault.CUT_HOST, Fault.FAIL_OVER, Fault.CUT_BROKER), List.of(Fault.FILL_DISK)));
    }

    @Test
    @Order(4)
    void theManualsRestoreBringsBackTheStudyAndTheFeedButNotTheErased(@TempDir Path folder) throws Exception {
        List<String> steps = Manual.blocks(Manual.RESTORING, "sh");
        Client study;
        String kept;
        String sets;
        try (Feed feed = new Feed(cluster, "miners")) {
            study = feed.client();
            IntStream.range(0, 60).forEach(i -> feed.step());
            feed.verify();
            run(folder, steps.get(0));

            // One of the two is in the backup, and the other only in the feed.
            IntStream.range(0, 30).forEach(i -> feed.step());
            feed.verify();
            sets = study.csv("/sets");
            List<String> erased = Stream.of("p[1-5]\\d", "p[6-8]\\d")
                    .map(ids -> sets.lines()
                            .map(line -> line.split(",")[1])
                            .filter(id -> id.matches(ids))
                            .findFirst()
                            .orElseThrow())
                    .toList();
            Files.write(
                    folder.resolve("ids.csv"),
                    Stream.concat(Stream.of("id"), erased.stream()).toList());
            run(folder, "countermatch erase miners ids.csv --confirm");
            kept = feed.subjects().replaceAll("(?m)^(" + String.join("|", erased) + "),.*\n", "");
            study.fitted();
        }
        Client later = new Client(cluster.gateways(), "later").create(Simulated.STUDY);
        String enrolled = Simulated.of(200).subjects();
        later.post("/subjects", enrolled);
        later.fitted();
        String member = later.csv("/sets").lines().toList().get(1).split(",")[1];
        Files.write(folder.resolve("ids.csv"), List.of("id", member));
        run(folder, "countermatch erase later ids.csv --confirm");
        later.fitted();
        await().atMost(Stack.PATIENCE)
                .until(() -> Client.scrape(Cluster.url(cluster.hosts.get(0), "cohort-service"))
                        .body()
                        .matches("(?s).*countermatch_outbox_depth\\S* 0.*"));

        List<Daemon> cohort = cluster.replicas("cohort-service");
        cohort.forEach(Daemon::kill);
        assertThat(cluster.gateways())
                .allMatch(gateway -> new Client(List.of(gateway), "miners")
                        .once("GET", "", "")
                        .isEmpty());
        run(folder, steps.get(1));
        cohort.get(0).environment.put("COUNTERMATCH_FEED_PAUSED", "true");
        cohort.get(0).start();
        await().atMost(Stack.PATIENCE)
                .until(() -> study.get("").at("/counts/people").asInt() == 59);
        assertThat(study.get("").get("warnings").toString()).contains("ahead of the cohort");
        later.create(Simulated.STUDY);
        run(folder, steps.get(2));
        await().atMost(Stack.PATIENCE).until(() -> !run(folder, steps.get(3)).contains("Error"));
        cohort.get(0).kill();
        cohort.get(0).environment.remove("COUNTERMATCH_FEED_PAUSED");
        cluster.awaitWhole();

        await().atMost(Stack.PATIENCE)
                .until(() -> study.get("").at("/counts/people").asInt() == 88);
        assertThat(study.fitted().get("warnings").toString()).doesNotContain("ahead of", "stopped");
        assertThat(study.csv("/sets"))
                .isEqualTo(Offline.run("sample", Simulated.STUDY, kept))
                .isNotEqualTo(sets);

        later.post("/subjects", enrolled);
        assertThat(later.fitted().at("/counts/people").asInt()).isEqualTo(199);
        assertThat(later.csv("/sets"))
                .isEqualTo(Offline.run("sample", Simulated.STUDY, enrolled.replaceAll("(?m)^" + member + ",.*\n", "")));
    }

    @Test
    @Order(5)
    void eachAlertFiresForItsTroubleAloneOnTheMetricsThatAreReported() throws Exception {
        List.of("streamed", "by-http", "by-kafka", "miners", "later")
                .forEach(study -> new Client(cluster.gateways(), study).fitted());
        await().atMost(Stack.PATIENCE)
                .until(() -> !Client.scrape(Cluster.url(cluster.hosts.get(0), "fitter-service"))
                        .body()
                        .matches("(?s).*countermatch_(outbox_depth|pending_deletions)\\S* [1-9].*"));
        Alerts alerts = new Alerts(cluster);
        alerts.check();
        alerts.checkQueries();
        assertThat(Client.scrape(cluster.gateways().get(0)).statusCode())
                .as("the public port has none")
                .isEqualTo(404);
    }

    private static String run(Path folder, String script) throws IOException {
        Files.write(
                folder.resolve("admin.properties"),
                cluster.brokers.client(Brokers.ADMIN).entrySet().stream()
                        .map(Object::toString)
                        .toList());
        Map<String, String> environment = new HashMap<>(DatabaseServers.clientSettings());
        environment.putAll(Map.of(
                "COUNTERMATCH_GATEWAY", cluster.gateways().get(0),
                "COUNTERMATCH_TOKEN", Cluster.secret("token"),
                "KAFKA", cluster.brokers.addresses(),
                "JAVA", Stack.JAVA,
                "TOP", Stack.HOME.toString(),
                "FOLDER", folder.toString()));
        return Programs.run(environment, "bash", "-ec", """
            countermatch() { "$JAVA" -jar "$TOP/cli/target/countermatch.jar" "$@"; }
            kafka-consumer-groups.sh() {
              "$JAVA" -cp "$TOP/system-tests/target/kafka-tools.jar:$TOP/cli/target/countermatch.jar" org.apache.kafka.tools.consumer.group.ConsumerGroupCommand "$@"
            }
            cd "$FOLDER"
            """ + script);
    }
}
