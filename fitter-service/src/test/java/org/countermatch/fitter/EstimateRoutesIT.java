package org.countermatch.fitter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.countermatch.service.testing.StudyApi.assertRefused;
import static org.countermatch.service.testing.StudyApi.soon;

import com.fasterxml.jackson.databind.JsonNode;
import io.quarkus.test.common.QuarkusTestResource;
import io.quarkus.test.junit.QuarkusTest;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.countermatch.service.delivery.Topic;
import org.countermatch.service.testing.Stores;
import org.countermatch.service.testing.StudyApi;
import org.countermatch.service.testing.Upstream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The estimates, as the sampler's events revise them. */
@QuarkusTest
@QuarkusTestResource(Stores.class)
class EstimateRoutesIT {

    private static final String MAIN = "'main': {'formula': 'dose + age'}";

    private static int define(Upstream sampler, String models) {
        return sampler.commit("study", sampler.defined("""
                'variables': {'age': {'type': 'number'}, 'dose': {'type': 'number'}},
                'design': {'type': 'simple', 'controls': 2}, 'models': {%s}""".formatted(models)));
    }

    /** Sets of three, at times up to 150, whose cases have the higher doses. Some doses are 0. */
    private static Upstream.Part sets() {
        Random random = new Random(1);
        List<Map<String, Object>> sets = new ArrayList<>();
        for (int set = 0; set < 150; set++) {
            List<Map<String, Object>> members = new ArrayList<>();
            for (int i = 3 * set; i < 3 * set + 3; i++) {
                boolean isCase = members.isEmpty();
                double dose = i % 10 == 7 ? 0 : random.nextExponential() * (isCase ? 1.4 : 1);
                members.add(Map.of(
                        "id",
                        "p" + i,
                        "isCase",
                        isCase,
                        "stratum",
                        "",
                        "atRisk",
                        900,
                        "sampled",
                        3,
                        "weight",
                        300.0,
                        "values",
                        Map.of("dose", dose, "age", 40.0 + random.nextInt(30))));
            }
            sets.add(Map.of("id", "p" + 3 * set, "time", set + 1.0, "members", members, "open", false));
        }
        return new Upstream.Part("sets.revised", Map.of("sets", sets));
    }

    @Test
    void modelsComeAndGoOnARunningStudyAndAFailingOneHoldsUpNoOther() {
        Upstream sampler = new Upstream(Topic.SAMPLED_SETS, "models");
        StudyApi study = new StudyApi("models");
        define(sampler, MAIN);
        study.awaitRevision(sampler.commit("subjects", sets()));
        study.awaitRevision(
                define(sampler, MAIN + ", 'broken': {'formula': 'log(dose)'}, 'excess': {'excess': ['dose']}"));
        assertThat(study.get("/estimates").get("estimates"))
                .extracting(estimate -> estimate.get("model").asText() + " "
                        + estimate.get("status").asText())
                .containsExactly("broken failed", "excess converged", "main converged");

        study.awaitRevision(define(sampler, MAIN.replace("dose + age", "dose")));
        assertThat(study.get("/estimates").get("estimates"))
                .singleElement()
                .satisfies(main -> assertThat(main.get("coefficients")).hasSize(1));
        study.request().get("/estimates/excess").then().statusCode(404);
        assertThat(study.get("/estimates/excess/history").get("total").asInt()).isEqualTo(1);
        assertThat(study.get("/estimates/main/history").get("estimates").findValuesAsText("revision"))
                .endsWith("2", "3", "4");
        int published = Stores.topics()
                .awaitRecords(
                        "countermatch.estimates",
                        "models",
                        all -> all.stream()
                                                .filter(record -> record.value() == null)
                                                .count()
                                        == 2
                                && all.stream()
                                        .anyMatch(record -> record.key().equals("models/main")
                                                && record.value().contains("\"revision\":4")))
                .size();

        study.request().post("/refit").then().statusCode(202);
        List<ConsumerRecord<String, String>> records =
                Stores.topics().awaitRecords("countermatch.estimates", "models", all -> all.size() > published);
        assertThat(records)
                .filteredOn(record ->
                        record.key().equals("models/main") && record.value().contains("\"revision\":4"))
                .hasSize(2);
    }

    @Test
    void theTrendHasEachEstimateAfterARevisionWithHowFarItsDataWasComplete() {
        Upstream sampler = new Upstream(Topic.SAMPLED_SETS, "trend");
        StudyApi study = new StudyApi("trend");
        define(sampler, MAIN);
        study.awaitRevision(sampler.commit("subjects", sets()));
        study.awaitRevision(sampler.commitThrough(400, "complete-through"));
        JsonNode points = study.get("/estimates/main/trend?after=2").get("points");
        assertThat(points).hasSize(1);
        assertThat(points.at("/0/completeThrough").asInt()).isEqualTo(400);
        assertThat(points.requiredAt("/0/coefficients/0/lower"))
                .isEqualTo(study.get("/estimates/main").at("/coefficients/0/lower"));
        assertRefused(study.request().get("/estimates/main/trend?after=last"), 400, "after must be a revision");
    }

    @Test
    @Tag("long")
    void aRefitThatCannotBeStoredIsInTheStatusUntilItCan() throws SQLException {
        Upstream sampler = new Upstream(Topic.SAMPLED_SETS, "unstorable");
        StudyApi study = new StudyApi("unstorable");
        study.awaitRevision(define(sampler, MAIN));
        Stores.database()
                .execute("alter table estimate add constraint refusing check (study <> 'unstorable' or revision = 1)");
        try {
            sampler.commit("subjects", sets());
            soon().until(() -> study.get("").path("fault").asText().contains("a refit failed"));
        } finally {
            Stores.database().execute("alter table estimate drop constraint refusing");
        }
        study.awaitRevision(2);
        soon().until(() -> !study.get("").hasNonNull("fault"));
    }
}
