package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.restassured.RestAssured;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.countermatch.service.delivery.Topic;
import org.countermatch.service.testing.Simulated;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What tells of one person reaches only those who may know it, and stays nowhere once they are erased. */
class DisclosureIT {
    private static final List<String> TOPICS = List.of(
            "countermatch.cohort-events", "countermatch.sampled-sets", "countermatch.registry-feed.dead-letters");

    @TempDir
    Path folder;

    private static boolean holds(String topic, String study, String text) {
        return PlainKafka.read(topic, study).stream()
                .map(ConsumerRecord::value)
                .anyMatch(value -> value.contains(text));
    }

    @Test
    void theTopicAndViewersGetNoOnesDoseAndNoLoneCasesYear() throws IOException {
        String definition = """
            id: disclosed
            seed: 1
            variables: {dose: {type: number}, region: {type: category}}
            design: {type: simple, controls: 2, match: [region]}
            models: {main: {formula: "ns(dose, df = 2)"}}
            """;
        Random random = new Random(1);
        String subjects = IntStream.range(0, 600)
                .mapToObj(i -> "p%d,%d,%d,%s,%s\n"
                        .formatted(
                                i,
                                i < 10 ? 500 + i : 1 + random.nextInt(900),
                                i == 0 || (i > 10 && i % 7 == 0) ? 1 : 0,
                                i == 0 ? 7.654321 : random.nextDouble(5),
                                i < 10 ? "isle" : "city"))
                .collect(Collectors.joining("", "id,exit,event,dose,region\n", ""));
        Api study = Api.create("disclosed", definition);
        study.upload("subjects", subjects);
        study.fitted();
        assertThat(study.get("/estimates/main").toString()).contains("7.654321", "isle");
        JsonNode published = PlainKafka.estimate("disclosed", 2);
        assertThat(published.toString()).contains("innerKnots", "city").doesNotContain("7.654", "isle");
        Offline.assertSame(published, Offline.estimate(definition, subjects, "--public"));

        Map<String, String> environment = Application.secondGateway();
        environment.put("COUNTERMATCH_TOKENS", "board: {token: the-token-of-a-viewer, roles: [viewer]}");
        try (Application gateway = Application.start("gateway", Application.freePort(), environment)
                .ready()) {
            Function<String, JsonNode> viewer = route -> Api.json(RestAssured.given()
                    .header("Authorization", "Bearer the-token-of-a-viewer")
                    .header("Countermatch-Whole-Estimates", "true")
                    .get(gateway.url() + "/api/v1/studies/disclosed/estimates" + route));
            assertThat(List.of(
                            viewer.apply("").at("/estimates/0"),
                            viewer.apply("/main"),
                            viewer.apply("/main/history")
                                    .get("estimates")
                                    .valueStream()
                                    .reduce((a, b) -> b)
                                    .orElseThrow()))
                    .containsOnly(published);

            Api.json(study.send("PUT", "", definition + "report: {smallestCount: 10}\n"));
            assertThat(study.fitted().at("/counts/sets").asInt()).isEqualTo(85);
            assertThat(PlainKafka.estimate("disclosed", 3).get("sets").asInt()).isEqualTo(90);
            assertThat(viewer.apply("/main/history").findValuesAsText("sets")).doesNotContain("85");
            assertThat(study.request().get("/report").asString())
                    .contains("spline")
                    .doesNotContain("7.65");
        }
    }

    @Test
    void anErasedPersonAndThenAnErasedStudyLeaveTheTopicsAndAnotherStudysLetterStays() {
        Simulated cohort = Simulated.of(300);
        Api study = Api.create("purged", Simulated.STUDY);
        study.upload("subjects", cohort.subjects() + "secret-case,0,250,1,high,50\n");
        String refused = "{\"table\": \"measurements\", \"rows\": [{\"id\": \"%s\", \"dose\": \"none at all\"}]}";
        List<String> neighbours =
                IntStream.range(0, 30).mapToObj(i -> "unknown-" + i).toList();
        PlainKafka.send(neighbours.stream()
                .map(other ->
                        new ProducerRecord<>(Topic.REGISTRY_FEED.topicName(), other, refused.formatted("bystander")))
                .toList());
        await().atMost(Stack.PATIENCE)
                .until(() -> neighbours.stream().allMatch(other -> holds(TOPICS.get(2), other, "bystander")));
        PlainKafka.send(List.of(
                new ProducerRecord<>(Topic.REGISTRY_FEED.topicName(), "purged", refused.formatted("secret-case"))));
        await().atMost(Stack.PATIENCE)
                .until(() -> TOPICS.stream().allMatch(topic -> holds(topic, "purged", "secret-case")));

        Api.json(study.request().delete("/people/secret-case"));
        await().atMost(Duration.ofMinutes(1))
                .until(() -> TOPICS.stream().noneMatch(topic -> holds(topic, "purged", "secret-case")));
        assertThat(holds(TOPICS.get(0), "purged", "\"cause\":\"erasure\"")).isTrue();
        PlainKafka.awaitRecords(TOPICS.get(2), "purged", letters -> letters.size() == 1);
        await().atMost(Stack.PATIENCE)
                .until(() -> neighbours.stream().allMatch(other -> holds(TOPICS.get(2), other, "bystander")));
        study.fitted();
        assertThat(study.csv("/sets")).isEqualTo(Offline.run("sample", Simulated.STUDY, cohort.subjects()));

        Api.json(study.request().delete());
        await().atMost(Duration.ofMinutes(1))
                .until(() -> TOPICS.stream().noneMatch(topic -> holds(topic, "purged", "\"p1")));
    }
}
