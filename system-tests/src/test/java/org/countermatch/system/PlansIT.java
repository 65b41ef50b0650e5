package org.countermatch.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.restassured.specification.RequestSpecification;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.countermatch.io.json.Json;
import org.junit.jupiter.api.Test;

class PlansIT {
    private static final Path EXAMPLES = Stack.HOME.resolve("examples");

    private static RequestSpecification plans() {
        return new Api("").request().basePath("/api/v1/plans");
    }

    private static JsonNode offline(Path plan) {
        return Json.read(Offline.command("plan", plan, "--json"), JsonNode.class);
    }

    private static RequestSpecification onAsthma() throws IOException {
        String study = Files.readString(EXAMPLES.resolve("asthma/study.yaml")).indent(2);
        String plan = Files.readString(EXAMPLES.resolve("plans/asthma.yaml"))
                .replace("study: ../asthma/study.yaml\n", "study:\n" + study);
        return plans().multiPart("plan", "plan.yaml", plan.getBytes(UTF_8))
                .multiPart("cohort", EXAMPLES.resolve("asthma/children.csv").toFile())
                .multiPart(
                        "measurements", EXAMPLES.resolve("asthma/genotypes.csv").toFile());
    }

    @Test
    void anExactPlanGivesTheCommandsAnswerInTheFormThatIsAskedFor() throws IOException {
        Path file = EXAMPLES.resolve("plans/surrogate.yaml");
        String plan = Files.readString(file);
        assertThat(Api.json(plans().body(plan).post())).isEqualTo(offline(file));
        assertThat(plans().body(plan).accept("text/csv").post().asString()).startsWith("design,parameter,");
    }

    @Test
    void aPlanOnACohortGivesTheCommandsAnswer() throws IOException {
        assertThat(Api.json(onAsthma().post())).isEqualTo(offline(EXAMPLES.resolve("plans/asthma.yaml")));
    }
}
