package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The asthma example, with many cases per set. */
class StudyBasesIT {
    private static final String DESIGN = "type: counterMatching, base: class, by: smoke, perStratum: 1";

    private static String example(String file) throws IOException {
        return Files.readString(Stack.HOME.resolve("examples/asthma").resolve(file));
    }

    /** Answers the worklist until it is empty, and returns how many rounds that took. */
    private static int runLab(Api study, String genotypes) {
        int rounds = 0;
        while (study.sampled().at("/counts/toMeasure").asInt() > 0) {
            study.measure(genotypes);
            rounds++;
        }
        return rounds;
    }

    @Test
    @Execution(CONCURRENT)
    void basesGrowAsCasesAreReportedAndKeepTheirControls() throws IOException {
        String children = example("children.csv");
        Api study = Api.create("asthma", example("study.yaml"));
        study.upload("subjects", children.replaceAll("(?m)^(\\d*[0-4],[^,]*),1,", "$1,0,"));
        runLab(study, example("genotypes.csv"));
        study.upload("subjects", children);
        runLab(study, example("genotypes.csv"));
        JsonNode counts = study.fitted().get("counts");
        assertThat(children.lines().skip(1).map(line -> line.split(",")[1]).distinct())
                .hasSize(96);
        assertThat(Stream.of("replacedControls", "unusedMeasurements"))
                .allMatch(key -> counts.get(key).asInt() == 0);
        assertThat(study.get("/changes?limit=10000").findValuesAsText("cause")).contains("setGrew");
        JsonNode estimate = PlainKafka.estimate("asthma", 5);
        assertThat(estimate.get("status").asText()).isEqualTo("converged");
        assertThat(estimate.at("/coefficients/2/name").asText()).isEqualTo("smoke[yes]:gene");
        Offline.assertSame(
                estimate,
                Offline.estimate(
                        example("study.yaml"), children, "--measurements", example("genotypes.csv"), "--public"));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "quota|type: quota, base: class, by: gene, cuts: [0], perStratum: 1|true",
                "stopping|type: quota, base: class, by: gene, cuts: [0], perStratum: [0, 1], probabilities: [0.5, 1]|true",
                "two-stage|type: counterMatching, base: class, by: gene, cuts: [0], firstStage: 3|false",
                "case-base|type: caseBase, base: class, controls: 2, caseProbability: 0.8|false",
                "recruited|type: randomizedRecruitment, base: class, by: smoke, probabilities: [0.1, 0.5]|false",
                "frequency|type: simple, base: class, controls: 1|false",
                "full-base|type: fullCohort, base: class|false"
            })
    @Execution(CONCURRENT)
    void eachDesignGivesTheSetsAndTheEstimateOfAnOfflineRun(String id, String design, boolean asksInRounds)
            throws IOException {
        String definition = example("study.yaml").replace(DESIGN, design).replace("id: asthma", "id: " + id);
        Api study = Api.create(id, definition);
        study.upload("subjects", example("children.csv"));
        assertThat(runLab(study, example("genotypes.csv")) > 1).isEqualTo(asksInRounds);
        assertThat(study.fitted().at("/counts/unusedMeasurements").asInt()).isZero();
        assertThat(study.csv("/sets"))
                .isEqualTo(Offline.run(
                        "sample", definition, example("children.csv"), "--measurements", example("genotypes.csv")));
        assertThat(study.get("/estimates/main").get("status").asText()).isEqualTo("converged");
        Offline.assertSame(
                study.get("/estimates/main"),
                Offline.estimate(definition, example("children.csv"), "--measurements", example("genotypes.csv")));
    }
}
