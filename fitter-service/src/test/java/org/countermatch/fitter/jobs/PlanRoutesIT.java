package org.countermatch.fitter.jobs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.countermatch.service.testing.StudyApi.asGateway;
import static org.countermatch.service.testing.StudyApi.assertRefused;

import io.quarkus.test.common.QuarkusTestResource;
import io.quarkus.test.junit.QuarkusTest;
import io.restassured.response.Response;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.countermatch.service.testing.Stores;
import org.junit.jupiter.api.Test;

/** Plans in each of their forms, and those that are too large for the service. */
@QuarkusTest
@QuarkusTestResource(Stores.class)
class PlanRoutesIT {

    private static final String PLANS = "/api/v1/plans";

    private static Response onCohort(int people, int controls, int trials) {
        Random random = new Random(1);
        String cohort = IntStream.range(0, people)
                .mapToObj(i ->
                        "p%d,%d,%d,%d\n".formatted(i, 1 + random.nextInt(9999), i % 50 == 0 ? 1 : 0, random.nextInt(9)))
                .collect(Collectors.joining("", "id,exit,event,x\n", ""));
        String plan =
                "{study: {variables: {x: {type: number}}, models: {main: {formula: x}}}, designs: [{type: simple, controls: %d}], trials: %d}"
                        .formatted(controls, trials);
        return asGateway()
                .multiPart("plan", "plan.yaml", plan.getBytes(UTF_8))
                .multiPart("cohort", "cohort.csv", cohort.getBytes(UTF_8))
                .post(PLANS);
    }

    @Test
    void anExactPlanIsAnsweredAsCsvOrSvgAndAWrongOneNamesItsKey() throws IOException {
        String plan = Files.readString(Path.of("../examples/plans/surrogate.yaml"));
        assertThat(asGateway().body(plan).accept("text/csv").post(PLANS).asString())
                .startsWith("design,parameter,");
        assertThat(asGateway().body(plan).accept("image/svg+xml").post(PLANS).asString())
                .startsWith("<svg");
        assertRefused(
                asGateway()
                        .body(plan.replace("prevalence: 0.1", "prevalence: 1.2"))
                        .post(PLANS),
                400,
                "population.prevalence");
    }

    @Test
    void aPlanThatIsTooMuchWorkIsRefused() {
        assertRefused(onCohort(2000, 1, 100_000), 400, "too much work", "countermatch plan");
    }

    @Test
    void aPlanThatWouldFillTheHeapIsRefusedBeforeItDraws() {
        assertRefused(onCohort(10_000, 5000, 2), 400, "MiB of memory", "countermatch plan");
    }
}
