package org.countermatch.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.restassured.RestAssured;
import io.restassured.response.Response;
import io.restassured.specification.RequestSpecification;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.countermatch.io.json.Json;

/** Stalled uploads and waiting writers on one study, and the largest plan, from enough callers that none of them is refused. */
final class Load implements AutoCloseable {
    static final int STALLED = 250;
    static final int WRITERS = 40;
    private static final int CALLERS = 7;

    private final Application gateway;
    private final Connection lock = Databases.connect("cohort");
    private final List<Socket> stalled = new ArrayList<>();
    private List<CompletableFuture<Response>> writes = List.of();
    private CompletableFuture<Response> plan;

    /** Starts the callers' gateway. */
    Load() throws IOException, SQLException {
        Map<String, String> environment = Application.secondGateway();
        environment.put(
                "COUNTERMATCH_TOKENS",
                Json.write(IntStream.range(0, CALLERS)
                        .boxed()
                        .collect(Collectors.toMap(
                                caller -> "caller" + caller,
                                caller -> Map.of("token", token(caller), "roles", List.of("admin"))))));
        gateway = Application.start("gateway", Application.freePort(), environment)
                .ready();
    }

    /** The plan has the most people that are allowed, and nearly the most controls. It may have up to 160 trials. */
    void begin(Api study, int trials) throws IOException, SQLException {
        lock.setAutoCommit(false);
        try (Statement sql = lock.createStatement()) {
            sql.execute("select from study where id = '" + study.id() + "' for update");
        }
        for (int i = 0; i < STALLED; i++) {
            stalled.add(stall(gateway.port(), token(2 + i % 5), study.id()));
        }
        writes = IntStream.range(0, WRITERS)
                .mapToObj(i -> later(() -> as(1).body("id,exit,event,proxy,age\nw" + i + ",9,0,low,50\n")
                        .post("/api/v1/studies/" + study.id() + "/subjects")))
                .toList();
        await().atMost(Duration.ofSeconds(40))
                .untilAsserted(() -> assertThat(Stack.metrics("cohort-service"))
                        .containsPattern("countermatch_open_writes\\S* " + WRITERS));
        plan = later(() -> plan(as(1), 50_000, 600, trials));
    }

    static String token(int caller) {
        return "the-token-of-caller-" + caller;
    }

    /** Begins an upload, and sends no more. */
    static Socket stall(int port, String token, String study) throws IOException {
        Socket socket = new Socket(InetAddress.getLoopbackAddress(), port);
        socket.getOutputStream()
                .write(
                        "POST /api/v1/studies/%s/subjects HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer %s\r\nContent-Length: 9999\r\n\r\nid,exit"
                                .formatted(study, token)
                                .getBytes(UTF_8));
        return socket;
    }

    /** One in fifty is a case. */
    static Response plan(RequestSpecification request, int people, int controls, int trials) {
        Random random = new Random(1);
        String cohort = IntStream.range(0, people)
                .mapToObj(i ->
                        "p%d,%d,%d,%d\n".formatted(i, 1 + random.nextInt(9999), i % 50 == 0 ? 1 : 0, random.nextInt(9)))
                .collect(Collectors.joining("", "id,exit,event,x\n", ""));
        String plan =
                "{study: {variables: {x: {type: number}}, models: {main: {formula: x}}}, designs: [{type: simple, controls: %d}], trials: %d}"
                        .formatted(controls, trials);
        return request.basePath("")
                .multiPart("plan", "plan.yaml", plan.getBytes(UTF_8))
                .multiPart("cohort", "cohort.csv", cohort.getBytes(UTF_8))
                .post("/api/v1/plans");
    }

    JsonNode status(Api study) {
        JsonNode status = Api.json(as(0).get("/api/v1/studies/" + study.id()));
        assertThat(status.get("warnings").toString()).doesNotContain("did not answer");
        return status;
    }

    JsonNode upload(Api study, String subjects) {
        return Api.json(as(0).body(subjects).post("/api/v1/studies/" + study.id() + "/subjects"));
    }

    boolean isPlanning() {
        return !plan.isDone();
    }

    /** How many of the stalled uploads have had no answer. */
    int stillOpen() throws IOException {
        int open = 0;
        for (Socket socket : stalled) {
            open += socket.getInputStream().available() == 0 ? 1 : 0;
        }
        return open;
    }

    /** Every write has to be stored then, and the plan answered. */
    @Override
    public void close() throws IOException, SQLException {
        try (gateway) {
            lock.close();
            for (Socket socket : stalled) {
                socket.close();
            }
            writes.forEach(write -> Api.json(write.join()));
            if (plan != null) {
                assertThat(plan.join().asString()).containsAnyOf("\"efficiency\"", "was stopped after");
            }
        }
    }

    private RequestSpecification as(int caller) {
        return RestAssured.given().baseUri(gateway.url()).header("Authorization", "Bearer " + token(caller));
    }

    private static CompletableFuture<Response> later(Supplier<Response> request) {
        return CompletableFuture.supplyAsync(request, task -> new Thread(task).start());
    }
}
