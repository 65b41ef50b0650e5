package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The main job on the National Wilms Tumor Study: the local reading of histology is cheap, and the central one is not. */
class WilmsIT {
    private static final String STUDY = """
            id: wilms
            seed: 1
            columns: {id: seqno, exit: edrel, event: rel}
            variables:
              instit: {type: category, reference: "1"}
              histol: {type: category, reference: "1", measured: true}
            design: {type: counterMatching, by: instit, perStratum: 1}
            models:
              main: {formula: histol}
            """;
    private static final String DESIGN = "counterMatching, by: instit, perStratum: 1";

    private static String cohort() throws IOException {
        return Files.readString(Stack.shared("reference/wilms-identity/cohort.csv"));
    }

    private static String lab() throws IOException {
        return cohort().lines()
                .map(line -> line.split(","))
                .map(cells -> cells[0] + "," + cells[4])
                .collect(Collectors.joining("\n"))
                .replace("seqno", "id");
    }

    private static double variance(JsonNode estimate) {
        return Math.pow(estimate.requiredAt("/coefficients/0/se").asDouble(), 2);
    }

    @Test
    void theEstimateOnKafkaEqualsTheOfflineOne() throws IOException {
        String cohort = cohort();
        Api study = Api.create("wilms", STUDY);
        assertThat(study.upload("subjects", cohort).get("warnings").toString())
                .contains("histol is a measured variable");
        assertThat(study.fitted().at("/counts/sets").asInt()).isEqualTo(571);
        assertThat(study.get("/estimates/main").get("status").asText()).isEqualTo("noData");

        study.measure(lab());
        JsonNode published = PlainKafka.estimate("wilms", 3);
        JsonNode status = study.fitted();
        System.out.println(
                "Wilms: " + status.at("/counts/measured") + " children measured; " + published.at("/coefficients/0"));
        assertThat(published.get("status").asText()).isEqualTo("converged");
        Offline.assertSame(published, Offline.estimate(STUDY, cohort, "--public"));
        assertThat(study.csv("/sets")).isEqualTo(Offline.run("sample", STUDY, cohort));
        assertThat(study.csv("/worklist")).isEqualTo("id,variable\n");
        assertThat(status.at("/counts/measured").asInt()).isBetween(850, 950);
    }

    @Test
    @Tag("long")
    void theStudySurvivesARestartAndGoesOn() throws IOException {
        String cohort = cohort();
        String definition = STUDY.replace("id: wilms", "id: wilms-restarted");
        Api study = Api.create("wilms-restarted", definition);
        study.upload("subjects", cohort);
        study.measure(lab());
        JsonNode published = PlainKafka.estimate(study.id(), 3);
        JsonNode status = study.fitted();

        assertThat(Stack.stop()).isZero();
        Stack.start(1);
        assertThat(study.get("")).isEqualTo(status);
        Offline.assertSame(study.get("/estimates/main"), Offline.estimate(definition, cohort));
        assertThat(PlainKafka.estimate(study.id(), 3)).isEqualTo(published);
        String late = "9999,300,1,2,2,1,25\n";
        study.upload("subjects", cohort + late);
        study.measure(lab() + "\n9999,2");
        Offline.assertSame(PlainKafka.estimate(study.id(), 5), Offline.estimate(definition, cohort + late, "--public"));
    }

    @Test
    void counterMatchingKeepsThreeQuartersOfTheInformationAndSimpleSamplingUnderAQuarter() throws IOException {
        String cohort = cohort();
        double whole = variance(Offline.estimate(STUDY.replace(DESIGN, "fullCohort, ties: breslow"), cohort));
        double[] efficiency = Stream.of(STUDY, STUDY.replace(DESIGN, "simple, controls: 1"))
                .mapToDouble(study -> whole
                        / IntStream.rangeClosed(1, 20)
                                .mapToDouble(seed -> variance(Offline.estimate(study, cohort, "--seed", "" + seed)))
                                .average()
                                .orElseThrow())
                .toArray();
        System.out.println(
                "Wilms: efficiency over 20 seeds, counter-matched and simple: " + Arrays.toString(efficiency));
        assertThat(efficiency).containsExactly(new double[] {0.74, 0.22}, within(0.03));
    }
}
