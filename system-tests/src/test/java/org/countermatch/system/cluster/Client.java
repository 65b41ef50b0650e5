package org.countermatch.system.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import org.countermatch.io.json.Json;
import org.countermatch.system.Stack;

/** One study's routes, for a client that waits only so long, and tries the other gateway after a failure. */
final class Client {
    private static final Duration PATIENCE = Duration.ofSeconds(8);
    private static final HttpClient HTTP = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(Duration.ofSeconds(2))
            .build();

    final String study;
    private final List<String> gateways;
    private final Set<String> refusals = new ConcurrentSkipListSet<>();
    private volatile int failures;
    private volatile long latestRevision;

    Client(List<String> gateways, String study) {
        this.gateways = gateways;
        this.study = study;
    }

    static HttpResponse<String> fetch(String url) throws Exception {
        return answer(HttpRequest.newBuilder(URI.create(url)));
    }

    /** As Prometheus asks for an application's metrics. */
    static HttpResponse<String> scrape(String application) throws Exception {
        return answer(HttpRequest.newBuilder(URI.create(application + "/q/metrics"))
                .header("Authorization", "Bearer " + Cluster.secret("metrics-token")));
    }

    /** Empty if there was no answer, or one that says to send it again. */
    Optional<HttpResponse<String>> once(String method, String path, String body) {
        Optional<HttpResponse<String>> answer;
        try {
            HttpResponse<String> given =
                    answer(request(path).method(method, HttpRequest.BodyPublishers.ofString(body)));
            if (given.statusCode() >= 500) {
                refusals.add(given.statusCode() + " " + given.body());
            } else if (given.statusCode() == 200 && method.equals("POST")) {
                latestRevision =
                        Math.max(latestRevision, json(given).path("revision").asLong());
            }
            answer = Optional.of(given).filter(each -> each.statusCode() < 500);
        } catch (ExecutionException | TimeoutException | InterruptedException none) {
            answer = Optional.empty();
        }
        failures += answer.isEmpty() ? 1 : 0;
        return answer;
    }

    /** Each different status and body, of the answers that said to send a request again. */
    Set<String> refusals() {
        return refusals;
    }

    /** The highest that a receipt has named. */
    long latestRevision() {
        return latestRevision;
    }

    HttpResponse<String> insist(String method, String path, String body) {
        return await().atMost(Duration.ofMinutes(6))
                .pollInSameThread()
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(500))
                .until(() -> once(method, path, body), Optional::isPresent)
                .orElseThrow();
    }

    static String text(HttpResponse<String> answer) {
        assertThat(answer.statusCode())
                .as("%s: %s", answer.request(), answer.body())
                .isBetween(200, 202);
        return answer.body();
    }

    static JsonNode json(HttpResponse<String> answer) {
        return Json.read(text(answer), JsonNode.class);
    }

    String csv(String path) {
        return text(insist("GET", path, ""));
    }

    JsonNode get(String path) {
        return json(insist("GET", path, ""));
    }

    JsonNode post(String path, String body) {
        return json(insist("POST", path, body));
    }

    Client create(String definition) {
        text(insist("PUT", "", definition));
        return this;
    }

    JsonNode fitted() {
        return await().atMost(Stack.PATIENCE)
                .until(() -> get(""), status -> status.get("revision").equals(status.get("fittedRevision")));
    }

    /** The first estimate on a new stream that is of this revision or later, if one comes in a few seconds. */
    Optional<JsonNode> streamed(long revision) {
        try (Stream<String> lines = HTTP.send(
                        request("/estimates/stream").timeout(PATIENCE).build(), HttpResponse.BodyHandlers.ofLines())
                .body()) {
            return CompletableFuture.supplyAsync(
                            () -> lines.filter(line -> line.startsWith("data:"))
                                    .map(line -> Json.read(line.substring("data:".length()), JsonNode.class))
                                    .filter(estimate -> estimate.get("revision").asLong() >= revision)
                                    .findFirst(),
                            task -> new Thread(task).start())
                    .get(PATIENCE.toSeconds(), TimeUnit.SECONDS);
        } catch (IOException | ExecutionException | TimeoutException | InterruptedException none) {
            failures++;
            return Optional.empty();
        }
    }

    JsonNode awaitStreamed(long revision) {
        return await().atMost(Stack.PATIENCE)
                .until(() -> streamed(revision), Optional::isPresent)
                .orElseThrow();
    }

    private HttpRequest.Builder request(String path) {
        return HttpRequest.newBuilder(
                        URI.create(gateways.get(failures % gateways.size()) + "/api/v1/studies/" + study + path))
                .header("Authorization", "Bearer " + Cluster.secret("token"));
    }

    private static HttpResponse<String> answer(HttpRequest.Builder request)
            throws ExecutionException, TimeoutException, InterruptedException {
        Future<HttpResponse<String>> answer = HTTP.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString());
        try {
            return answer.get(PATIENCE.toSeconds(), TimeUnit.SECONDS);
        } finally {
            answer.cancel(true);
        }
    }
}
