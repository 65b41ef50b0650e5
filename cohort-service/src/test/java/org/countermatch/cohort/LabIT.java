package org.countermatch.cohort;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.countermatch.service.testing.StudyApi.assertRefused;
import static org.countermatch.service.testing.StudyApi.json;

import com.fasterxml.jackson.databind.JsonNode;
import io.quarkus.test.common.QuarkusTestResource;
import io.quarkus.test.junit.QuarkusTest;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.service.testing.Simulated;
import org.countermatch.service.testing.Stores;
import org.countermatch.service.testing.StudyApi;
import org.junit.jupiter.api.Test;

/** What a lab has said can be seen and taken back, and is then owed again. */
@QuarkusTest
@QuarkusTestResource(Stores.class)
class LabIT {
    private static final Simulated COHORT = Simulated.of(120);

    /** Sixty pairs, as the gateway brings them from the sampler. */
    private static final String SETS = IntStream.range(0, 120)
            .mapToObj(i -> i / 2 + ",p" + i + "," + i % 2 + "\n")
            .collect(Collectors.joining("", "set,id,case\n", ""));

    private static StudyApi issued(String id) {
        StudyApi study = StudyApi.create(id, Simulated.STUDY + "batches: {size: 30, duplicates: 2}\n");
        study.upload("subjects", COHORT.subjects());
        study.upload("batches?last=true", SETS);
        return study;
    }

    /** The batch, position, code, id and duplicate of each place on the first plate. */
    private static List<String[]> plate(StudyApi study) {
        return study.csv("/batches/key")
                .lines()
                .map(line -> line.split(","))
                .filter(place -> place[0].equals("1"))
                .toList();
    }

    /** Every specimen has 2, and every duplicate the given value. */
    private static String results(Stream<String[]> places, double duplicate) {
        return places.map(place -> place[2] + "," + (place[4].equals("1") ? duplicate : 2) + "\n")
                .collect(Collectors.joining("", "code,dose\n", ""));
    }

    private static void assertPlate(StudyApi study, int answered, int measured, double variation) {
        assertThat(study.get("/batches").at("/batches/0/answered").asInt()).isEqualTo(answered);
        assertThat(Published.of(study).measured()).isEqualTo(measured);
        assertThat(study.upload("batches/quality", SETS)
                        .at("/variation/dose/coefficient")
                        .asDouble(-1))
                .isCloseTo(variation, within(1e-12));
    }

    @Test
    void aRevertedPlateIsOwedAgainAndARevertedCorrectionGivesTheEarlierVariation() {
        StudyApi study = issued("lab-reverted");
        List<String[]> plate = plate(study);
        int places = plate.size();
        study.upload("results", results(plate.stream(), 3));
        assertPlate(study, places, places - 2, Math.sqrt(2) / 5);
        study.upload("results", results(plate.stream().filter(place -> place[4].equals("1")), 6));
        assertPlate(study, places, places - 2, Math.sqrt(2) / 2);

        assertThat(study.send("POST", "/revisions/3/revert", "").asString()).contains("409", "some of its codes");
        study.upload("revisions/4/revert", "");
        assertPlate(study, places, places - 2, Math.sqrt(2) / 5);
        study.upload("revisions/3/revert", "");
        assertPlate(study, 0, 0, -1);
        study.upload("revisions/6/revert", "");
        assertPlate(study, places, places - 2, Math.sqrt(2) / 5);
    }

    @Test
    void anErasureLeavesNoEarlierResultAndThePlateCanStillBeReverted() throws SQLException {
        StudyApi study = issued("lab-erased");
        String[] place = plate(study).get(0);
        study.upload("results", "code,dose\n" + place[2] + ",1.2345678987\n");
        study.upload("erasures", "id\n" + place[3] + "\n");
        Stores.database().awaitNoMentionOf("1.2345678987");
        study.upload("revisions/3/revert", "");
        assertPlate(study, 0, 0, -1);
    }

    @Test
    void anEmptyResultIsNotCalledStoredAndAWithdrawalTakesOneBack() {
        StudyApi study = issued("lab-withdrawn");
        List<String[]> firsts = plate(study).stream()
                .filter(place -> place[4].equals("0"))
                .limit(4)
                .toList();
        String empty = firsts.get(3)[2] + ",\n";
        assertThat(study.send("POST", "/results", "code,dose\n" + empty).asString())
                .contains("400", "withdraw");
        JsonNode answer = study.upload("results", results(firsts.stream().limit(3), 0) + empty);
        assertThat(answer.get("rows").asInt()).isEqualTo(3);
        assertThat(answer.get("warnings").toString()).contains("1 row has no value");

        study.upload("measurements", "id,dose\n" + firsts.get(1)[3] + ",2.5\n");
        assertThat(study.upload("results/withdraw", results(firsts.stream().limit(2), 0))
                        .get("rows")
                        .asInt())
                .isEqualTo(2);
        // The value that came by id is not the assay lab's.
        assertPlate(study, 1, 2, -1);
        json(study.request().delete("/measurements/" + firsts.get(2)[3]));
        assertPlate(study, 0, 1, -1);
    }

    @Test
    void aFilledInWorklistIsNotTakenForTheUnmeasurableAndMarksAreListedAndLifted() {
        StudyApi study = issued("lab-marks");
        Published unmarked = Published.of(study);
        String filled = IntStream.range(10, 60)
                .mapToObj(i -> "p" + i + ",dose,1.5\n")
                .collect(Collectors.joining("", "id,variable,value\n", ""));
        assertRefused(study.send("POST", "/unmeasurable", filled), 409, "a worklist with its results");

        study.upload("unmeasurable?confirm=true", filled);
        study.upload("unmeasurable", "id,reason\np1,refused\n");
        assertThat(study.get("/unmeasurable?limit=1").get("total").asInt()).isEqualTo(51);
        study.upload("unmeasurable/lift", filled);
        assertThat(study.csv("/unmeasurable")).isEqualTo("id,variable,reason\np1,,refused\n");
        study.upload("unmeasurable/lift", study.csv("/unmeasurable"));
        assertThat(Published.of(study)).isEqualTo(unmarked);
    }

    @Test
    void onePersonsMarkOrMeasurementIsTakenBackByTheirId() {
        StudyApi study = issued("lab-by-id");
        Published before = Published.of(study);
        study.upload("unmeasurable", "id,reason\np1,no specimen\n");
        assertThat(Published.of(study).people().get("p1").get("unmeasurable")).hasToString("{\"*\":\"no specimen\"}");
        study.request().delete("/unmeasurable/p1").then().statusCode(200);
        study.upload("measurements", "id,dose\np1,1\n");
        assertThat(Published.of(study).measured()).isOne();
        study.request().delete("/measurements/p1").then().statusCode(200);
        assertThat(study.revision()).isEqualTo(6);
        assertThat(Published.of(study)).isEqualTo(before);
    }

    @Test
    void nobodyIsIssuedTwiceAndACodeOfNoBatchIsRefused() {
        StudyApi study = issued("lab-once");
        assertThat(study.get("/batches").get("batches"))
                .hasSizeGreaterThan(4)
                .allMatch(batch -> batch.get("codes").size() <= 30);
        assertThat(study.upload("batches?last=true", SETS).get("batches")).isEmpty();
        assertThat(study.send("POST", "/results", results(plate(study).stream(), 2) + "WRONG,1\n")
                        .asString())
                .contains("is in no batch");
        assertPlate(study, 0, 0, -1);
    }
}
