package org.countermatch.system.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.restassured.RestAssured;
import java.time.Duration;
import java.util.List;
import java.util.regex.Pattern;
import org.countermatch.service.testing.Simulated;
import org.countermatch.system.Stack;
import org.junit.jupiter.api.Test;

/** A study that really is too large for the sampler, which exits when its heap is full. */
class OutOfMemoryRun {
    @Test
    void aStudyTooLargeForTheHeapStopsAloneAndGoesOnWithALargerOne() throws Exception {
        try (Cluster cluster = new Cluster()) {
            List<Daemon> samplers = cluster.replicas("sampler-service");
            samplers.forEach(sampler -> sampler.environment.put("_JAVA_OPTIONS", "-Xmx80m"));
            cluster.start();
            Client large = new Client(cluster.gateways(), "large").create(Simulated.STUDY);
            String subjects = Simulated.of(500_000).subjects();
            RestAssured.given()
                    .header("Authorization", "Bearer " + Cluster.secret("token"))
                    .body(subjects)
                    .post(cluster.gateways().get(0) + "/api/v1/studies/large/subjects")
                    .then()
                    .statusCode(200);
            await().atMost(Duration.ofMinutes(10)).until(() -> {
                cluster.revive();
                return large.get("").get("warnings").toString().contains("ended the service 3 times");
            });
            cluster.awaitWhole();

            Client small = new Client(cluster.gateways(), "small").create(Simulated.STUDY);
            small.post("/subjects", Simulated.of(300).subjects());
            assertThat(small.fitted().at("/counts/sets").asInt()).isPositive();
            await().during(Duration.ofSeconds(15))
                    .atMost(Stack.PATIENCE)
                    .until(() -> samplers.stream().allMatch(Daemon::alive));
            assertThat(Pattern.compile("Terminating due to java.lang.OutOfMemoryError")
                            .matcher(samplers.get(0).log() + samplers.get(1).log())
                            .results())
                    .hasSize(3);

            samplers.forEach(sampler -> sampler.environment.put("_JAVA_OPTIONS", "-Xmx1500m"));
            samplers.forEach(Daemon::kill);
            cluster.awaitWhole();
            assertThat(large.fitted().get("warnings").toString()).doesNotContain("ended the service");
        }
    }
}
