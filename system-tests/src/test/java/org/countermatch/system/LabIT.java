package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.cli.Countermatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a lab has said can be seen and taken back, and is then owed again. */
class LabIT {
    private static final Simulated COHORT = Simulated.of(1000);

    @TempDir
    Path folder;

    private static Api issued(String id) {
        Api study = Api.create(id, Simulated.STUDY + "batches: {size: 30, duplicates: 2}\n");
        study.upload("subjects", COHORT.subjects());
        study.upload("batches?last=true", "");
        return study;
    }

    /** The batch, position, code, id and duplicate of each place on the first plate. */
    private static List<String[]> plate(Api study) {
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

    private static void assertPlate(Api study, int answered, int measured, double variation) {
        assertThat(study.get("/batches").at("/batches/0/answered").asInt()).isEqualTo(answered);
        assertThat(study.sampled().at("/counts/measured").asInt()).isEqualTo(measured);
        assertThat(study.get("/batches/quality")
                        .at("/variation/dose/coefficient")
                        .asDouble(-1))
                .isCloseTo(variation, within(1e-12));
    }

    private static String run(Object... arguments) {
        StringWriter out = new StringWriter();
        String[] all = Stream.concat(Stream.of(arguments), Stream.of("--data", Stack.DATA))
                .map(String::valueOf)
                .toArray(String[]::new);
        assertThat(Countermatch.run(new PrintWriter(out), new PrintWriter(out), all))
                .as(out.toString())
                .isZero();
        return out.toString();
    }

    @Test
    void aRevertedPlateIsOwedAgainAndARevertedCorrectionGivesTheEarlierVariation() {
        Api study = issued("lab-reverted");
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

    /** Each plate reads 0.1 higher than the one before. Duplicates are left out. */
    private static String drifting(String key, int fromBatch) {
        Map<String, Double> doses = COHORT.lab()
                .lines()
                .skip(1)
                .collect(Collectors.toMap(line -> line.split(",")[0], line -> Double.valueOf(line.split(",")[1])));
        return key.lines()
                .skip(1)
                .map(line -> line.split(","))
                .filter(place -> Integer.parseInt(place[0]) >= fromBatch)
                .map(place -> place[2] + "," + (doses.get(place[3]) + 0.1 * Integer.parseInt(place[0])) + "\n")
                .collect(Collectors.joining("", "code,dose\n", ""));
    }

    @Test
    void aTopUpIsBridgedSoThatDriftCancelsAndABridgesResultCanBeTakenBack() throws IOException {
        String definition =
                "{id: lab-bridged, seed: 1, variables: {dose: {type: number, measured: true}}, design: {type: simple, controls: %d},"
                        + " batches: {size: 500}, models: {main: {formula: dose}}}";
        Api study = Api.create("lab-bridged", definition.formatted(1));
        study.upload("subjects", COHORT.subjects());
        assertThat(study.upload("batches?last=true", "").get("batches")).hasSize(1);
        String first = drifting(study.csv("/batches/key"), 1);
        study.upload("results", first);
        study.fitted();
        JsonNode pairs = study.get("/estimates/main").at("/coefficients/0/estimate");

        study.upload("reopen?confirm=true", definition.formatted(2));
        study.upload("batches?last=true", "");
        String key = study.csv("/batches/key");
        study.upload("results", drifting(key, 2));
        study.upload("results", first);
        study.fitted();
        assertThat(study.get("/batches/quality").get("setsSpanningBatches").asInt(-1))
                .isZero();
        JsonNode live = study.get("/estimates/main");
        assertThat(live.at("/coefficients/0/estimate").asDouble())
                .isCloseTo(
                        Offline.estimate(definition.formatted(2), COHORT.subjects(), "--measurements", COHORT.lab())
                                .at("/coefficients/0/estimate")
                                .asDouble(),
                        within(1e-7));
        String decoded = Offline.command(
                "batches",
                Files.writeString(folder.resolve("study.yaml"), definition.formatted(2)),
                Files.writeString(folder.resolve("sets.csv"), study.csv("/sets")),
                "--key",
                Files.writeString(folder.resolve("key.csv"), key),
                "--results",
                Files.writeString(folder.resolve("results.csv"), drifting(key, 1)));
        Offline.assertSame(
                live, Offline.estimate(definition.formatted(2), COHORT.subjects(), "--measurements", decoded));

        study.upload("results/withdraw?confirm=true", drifting(key, 2));
        study.upload("reopen?confirm=true", definition.formatted(1));
        study.fitted();
        assertThat(study.get("/estimates/main").at("/coefficients/0/estimate")).isEqualTo(pairs);
    }

    @Test
    void anErasureLeavesNoEarlierResultAndThePlateCanStillBeReverted() throws SQLException {
        Api study = issued("lab-erased");
        String[] place = plate(study).get(0);
        study.upload("results", "code,dose\n" + place[2] + ",1.2345678987\n");
        study.upload("erasures", "id\n" + place[3] + "\n");
        study.fitted();
        Databases.awaitNoMentionOf("1.2345678987");
        study.upload("revisions/3/revert", "");
        assertPlate(study, 0, 0, -1);
    }

    @Test
    void anEmptyResultIsNotCalledStoredAndAWithdrawalTakesOneBack() throws IOException {
        Api study = issued("lab-withdrawn");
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
        Path codes = Files.writeString(
                folder.resolve("codes.csv"), results(firsts.stream().limit(2), 0));
        assertThat(run("withdraw", study.id(), codes)).contains("2 codes are owed again");
        // The value that came by id is not the assay lab's.
        assertPlate(study, 1, 2, -1);
        Api.json(study.request().delete("/measurements/" + firsts.get(2)[3]));
        assertPlate(study, 0, 1, -1);
    }

    @Test
    void aFilledInWorklistIsNotTakenForTheUnmeasurableAndMarksAreListedAndLifted() throws IOException {
        Api study = issued("lab-marks");
        String worklist = study.csv("/worklist");
        String filled = worklist.replace(",variable\n", ",variable,value\n").replace(",dose\n", ",dose,1.5\n");
        assertThat(study.send("POST", "/unmeasurable", filled).asString())
                .contains("409", "a worklist with its results");

        study.upload("unmeasurable?confirm=true", filled);
        study.upload("unmeasurable", "id,reason\np1,refused\n");
        assertThat(study.sampled().at("/counts/toMeasure").asInt()).isZero();
        assertThat(study.get("/unmeasurable?limit=1").get("total").asLong())
                .isEqualTo(worklist.lines().count());
        assertThat(run("unmeasurable", study.id()))
                .startsWith("id,variable,reason\n")
                .contains("\np1,,refused\n");

        run("unmeasurable", study.id(), "--lift", Files.writeString(folder.resolve("filled.csv"), filled));
        assertThat(study.csv("/unmeasurable")).isEqualTo("id,variable,reason\np1,,refused\n");
        study.upload("unmeasurable/lift", study.csv("/unmeasurable"));
        study.sampled();
        assertThat(study.csv("/worklist")).isEqualTo(worklist);
    }
}
