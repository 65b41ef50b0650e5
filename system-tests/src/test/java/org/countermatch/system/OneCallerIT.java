package org.countermatch.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.countermatch.service.testing.Simulated;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What one caller does to the gateway and the services, on loopback, stops no other. {@link LoadBenchmark} has the times. */
@Tag("long")
class OneCallerIT {
    private static final Simulated COHORT = Simulated.of(300);

    @Test
    void anotherStudyIsServedAmidStalledUploadsWaitingWritersAndTheLargestPlan() throws Exception {
        Api free = Api.create("load-free", Simulated.STUDY);
        Api busy = Api.create("load-busy", Simulated.STUDY);
        try (Load load = new Load()) {
            load.begin(busy, 2);
            load.status(free);
            load.upload(free, COHORT.subjects());
            assertThat(free.fitted().at("/counts/people").asInt()).isEqualTo(300);
            assertThat(load.stillOpen()).isEqualTo(Load.STALLED);
        }
        assertThat(busy.get("").at("/counts/people").asInt()).isEqualTo(Load.WRITERS);
    }

    @Test
    void aCallerWhoFillsOneStudyWithStalledUploadsIsRefusedThereAlone() throws IOException {
        Api busy = Api.create("stalled-busy", Simulated.STUDY);
        Api free = Api.create("stalled-free", Simulated.STUDY);
        int port = URI.create(Stack.address().get("gateway").asText()).getPort();
        List<Socket> stalled = new ArrayList<>();
        try {
            for (int i = 0; i < Load.STALLED; i++) {
                stalled.add(Load.stall(port, Stack.address().get("token").asText(), busy.id()));
            }
            await().atMost(Duration.ofSeconds(30))
                    .until(() -> busy.request().get().asString().contains("requests are open"));
            await().atMost(Duration.ofSeconds(30))
                    .until(() ->
                            free.send("POST", "/subjects", COHORT.subjects()).statusCode() == 200);
        } finally {
            for (Socket socket : stalled) {
                socket.close();
            }
        }
        await().atMost(Duration.ofSeconds(30)).until(() -> busy.request().get().statusCode() == 200);
        assertThat(busy.get("").get("revision").asInt()).isEqualTo(1);
    }

    @Test
    void anIdleUploadIsDroppedAndOneThatIsTooLargeIsRefusedHoweverItComes() throws Exception {
        Api study = Api.create("idle", Simulated.STUDY);
        Map<String, String> own = Application.secondGateway();
        own.putAll(Map.of(
                "QUARKUS_DATASOURCE_JDBC_URL", "jdbc:postgresql://127.0.0.1:" + Stack.port("postgres") + "/cohort",
                "QUARKUS_DATASOURCE_USERNAME", "countermatch",
                "QUARKUS_DATASOURCE_PASSWORD", Stack.secret("postgres"),
                "COUNTERMATCH_FEED_PAUSED", "true",
                "COUNTERMATCH_IDLE_UPLOAD_SECONDS", "2",
                "COUNTERMATCH_MAX_UPLOAD", "1M",
                "COUNTERMATCH_TOKEN", Load.token(0)));
        int port = Application.freePort();
        own.put("COUNTERMATCH_COHORT_URL", "http://127.0.0.1:" + port);
        try (Application cohort = Application.start("cohort-service", port, own);
                Application gateway = Application.start("gateway", Application.freePort(), own)) {
            cohort.ready();
            gateway.ready();
            try (Socket idle = Load.stall(gateway.port(), Load.token(0), study.id())) {
                idle.setSoTimeout(30_000);
                assertThat(new String(idle.getInputStream().readAllBytes(), UTF_8))
                        .startsWith("HTTP/1.1 408")
                        .contains("Send it again");
            }
            for (HttpClient.Version version : HttpClient.Version.values()) {
                HttpClient client = HttpClient.newBuilder().version(version).build();
                HttpRequest.Builder request = HttpRequest.newBuilder(
                                URI.create(gateway.url() + "/api/v1/studies/idle/subjects"))
                        .header("Authorization", "Bearer " + Load.token(0));
                // Only a request with no body can change to the second version.
                assertThat(client.send(request.build(), HttpResponse.BodyHandlers.discarding())
                                .version())
                        .isEqualTo(version);
                for (String table : List.of(COHORT.subjects(), "x".repeat(3 << 20))) {
                    assertThat(client.send(
                                            request.expectContinue(true)
                                                    .POST(HttpRequest.BodyPublishers.ofInputStream(
                                                            () -> new ByteArrayInputStream(table.getBytes(UTF_8))))
                                                    .build(),
                                            HttpResponse.BodyHandlers.ofString())
                                    .body())
                            .contains(table.startsWith("x") ? "at most 1 MiB" : "\"rows\":300");
                }
            }
        }
        assertThat(study.get("").get("revision").asInt()).isEqualTo(2);
    }

    @Test
    void slowModelsHoldUpNoOtherStudyAndStopWhenTheyAreRemoved() {
        String slow = """
            {seed: 1, variables: {%s}, design: {type: fullCohort}, models: {main: {formula: "%s"}}}
            """.formatted("a: {type: number}, b: {type: number}", "ns(a, df = 11) * ns(b, df = 11)");
        Random random = new Random(1);
        String people = IntStream.range(0, 8000)
                .mapToObj(i -> "p%d,%s,%d,%s,%s\n"
                        .formatted(
                                i,
                                random.nextDouble(1, 900),
                                i % 5 == 0 ? 1 : 0,
                                random.nextGaussian(),
                                random.nextGaussian()))
                .collect(Collectors.joining("", "id,exit,event,a,b\n", ""));
        List<Api> studies = IntStream.range(0, 4)
                .mapToObj(i -> Api.create("slow-" + i, slow))
                .toList();
        studies.forEach(study -> study.upload("subjects", people));
        studies.forEach(Api::sampled);
        await().atMost(Stack.PATIENCE)
                .until(() -> Stack.metrics("fitter-service").matches("(?s).*longest_job_seconds\\S* ([4-9]|\\d\\d).*"));

        Api quick = Api.create("not-slow", Simulated.STUDY);
        quick.upload("subjects", COHORT.subjects());
        quick.fitted();
        assertThat(studies)
                .allMatch(study -> study.get("").get("fittedRevision").asInt() < 2);

        studies.forEach(study -> Api.json(study.send("PUT", "", slow.replaceFirst("ns.*11\\)", "a"))));
        studies.forEach(Api::fitted);
        assertThat(studies)
                .allSatisfy(
                        study -> assertThat(study.get("/estimates/main/history").findValuesAsText("revision"))
                                .doesNotContain("2"));
    }
}
