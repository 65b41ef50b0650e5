package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.Iterator;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.countermatch.io.json.Json;
import org.countermatch.service.testing.Simulated;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;

class ModelsIT {
    private static final Simulated COHORT = Simulated.of(1200);

    @Test
    @Execution(CONCURRENT)
    void theFullCohortIsFittedLiveAsItIsOffline() {
        String whole = Simulated.STUDY
                .replace("counterMatching, by: proxy, perStratum: 2", "fullCohort, ties: efron")
                .replace(
                        "dose + age}",
                        "age, excess: [dose], absoluteRisks: {r: {from: 100, to: 300, profile: {dose: 1, age: 50}}}}");
        Api study = Api.create("study", Simulated.STUDY);
        study.upload("subjects", COHORT.subjects().replaceAll("(?m),1,(low|high)", ",0,$1"));
        study.send("PUT", "", whole).then().statusCode(200);
        study.upload("subjects", COHORT.subjects());
        study.request().delete("/subjects/p5").then().statusCode(200);
        study.send("PUT", "/complete-through?confirm=true", "{\"time\": 400}")
                .then()
                .statusCode(200);
        assertThat(study.measure(COHORT.lab()).lines()).hasSize(1200);
        study.fitted();
        JsonNode live = study.get("/estimates/main");
        assertThat(live.at("/absoluteRisks/0/risk").asDouble())
                .isBetween(0.0, 0.2)
                .isPositive();
        Offline.assertSame(
                live,
                Offline.estimate(
                        whole,
                        COHORT.subjects().replaceAll("(?m)^p5,.*\n", ""),
                        "--measurements",
                        COHORT.lab(),
                        "--complete-through",
                        "400"));
    }

    @Test
    @Execution(CONCURRENT)
    void theStreamStartsWithTheLatestEstimateAndThenFollowsTheTopic() throws IOException, InterruptedException {
        Api study = Api.create("streamed", Simulated.STUDY);
        PlainKafka.estimate("streamed", 1);
        HttpRequest request = HttpRequest.newBuilder(URI.create(
                        Stack.address().get("gateway").asText() + "/api/v1/studies/streamed/estimates/stream"))
                .version(HttpClient.Version.HTTP_1_1)
                .header(
                        "Authorization",
                        "Bearer " + Stack.address().get("token").asText())
                .build();
        HttpResponse<Stream<String>> answer =
                HttpClient.newHttpClient().send(request, HttpResponse.BodyHandlers.ofLines());
        assertThat(answer.headers().firstValue("X-Accel-Buffering")).contains("no");
        try (Stream<String> body = answer.body()) {
            Iterator<String> lines = body.filter(line -> line.startsWith("data:") || line.startsWith("event:"))
                    .iterator();
            Supplier<String> next = () -> CompletableFuture.supplyAsync(lines::next)
                    .orTimeout(3, TimeUnit.MINUTES)
                    .join();
            assertThat(next.get()).contains("\"revision\":1,\"status\":\"noData\"");
            study.upload("subjects", COHORT.subjects());
            assertThat(Json.read(next.get().substring("data:".length()), JsonNode.class))
                    .isEqualTo(PlainKafka.estimate("streamed", 2));
            study.send("PUT", "", Simulated.STUDY.replaceAll("(?s)models:.*", ""))
                    .then()
                    .statusCode(200);
            assertThat(next.get()).isEqualTo("event:removed");
        }
    }
}
