package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.sql.SQLException;
import java.util.stream.Stream;
import org.countermatch.io.json.Json;
import org.countermatch.service.testing.Simulated;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The estimators that use the cohort, and the designs that came with them, through the running services. */
class EstimatorsIT {
    private static void assertAsOffline(Api study, String definition, String cohort, String... options) {
        JsonNode status = study.fitted();
        JsonNode offline = Json.read(
                Offline.run(
                        "analyse",
                        definition,
                        cohort,
                        Stream.concat(Stream.of("--json"), Stream.of(options)).toArray(String[]::new)),
                JsonNode.class);
        assertThat(offline.get("estimates")).isNotEmpty().allSatisfy(estimate -> {
            assertThat(estimate.get("status").asText()).isEqualTo("converged");
            Offline.assertSame(study.get("/estimates/" + estimate.get("model").asText()), estimate);
        });
        assertThat(status.at("/counts/sampledPeople")).isEqualTo(offline.at("/sample/sampledPeople"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "wilms-whole-cohort",
                "flchain-whole-cohort",
                "wilms-case-cohort",
                "mgus-caliper",
                "mgus-competing"
            })
    @Execution(CONCURRENT)
    void theServicesGiveTheCommandsEstimates(String name) throws IOException {
        String definition = Files.readString(Stack.shared("reference/" + name + "/study.json"));
        String cohort = Files.readString(Stack.shared("reference/" + name + "/cohort.csv"));
        Api study = Api.create(name, definition);
        study.upload("subjects", cohort);
        if (definition.contains("measured")) {
            study.upload("measurements", cohort);
            assertThat(study.sampled().at("/counts/toMeasure").asInt()).isZero();
            assertThat(study.csv("/sets?inclusion=true"))
                    .isEqualTo(Offline.run("sample", definition, cohort, "--inclusion"));
        }
        assertAsOffline(study, definition, cohort);
    }

    @Test
    @Execution(CONCURRENT)
    void theFitterHasTheCohortJustWhileAModelNeedsIt() throws SQLException {
        String plain = "id: later\n" + Simulated.STUDY;
        String both = plain + "  whole: {formula: dose + age, estimator: calibrated, predict: {dose: proxy}}\n";
        Simulated cohort = Simulated.of(1500);
        String subjects = cohort.subjects() + "outsider-erased,498,499,0,low,50\n";
        Api study = Api.create("later", plain);
        study.upload("subjects", subjects);
        study.upload("measurements", cohort.lab());
        study.fitted();
        assertThat(Databases.tablesThatMention("outsider-erased")).doesNotContain("fitter.cohort_person");
        Api.json(study.send("PUT", "", both));
        assertAsOffline(study, both, subjects, "--measurements", cohort.lab());
        assertThat(Databases.tablesThatMention("(later,p2,")).contains("fitter.cohort_person");
        study.upload("retractions", "id\np1\n");
        study.request().delete("/people/outsider-erased").then().statusCode(200);
        assertAsOffline(study, both, cohort.subjects().replaceFirst("\np1,.*", ""), "--measurements", cohort.lab());
        assertThat(Databases.tablesThatMention("outsider-erased")).isEmpty();
        Api.json(study.send("PUT", "", plain));
        study.fitted();
        assertThat(Databases.tablesThatMention("(later,p2,"))
                .doesNotContain("fitter.cohort_person")
                .contains("cohort.person");
    }
}
