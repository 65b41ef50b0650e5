package org.countermatch.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.countermatch.tables.Json;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LargeCohortIT {
    @Test
    void aHundredThousandPeopleAreAnalysedInHalfAGigabyte(@TempDir Path folder)
            throws IOException, InterruptedException {
        Path cohort = folder.resolve("cohort.csv");
        assertThat(new ProcessBuilder(
                                "python3", Stack.shared("tools/make_cohort.py").toString(), "100000")
                        .redirectOutput(cohort.toFile())
                        .start()
                        .waitFor())
                .isZero();
        Path study = Files.writeString(folder.resolve("study.yaml"), """
                seed: 1
                variables:
                  proxy: {type: category}
                  exposed: {type: number, measured: true}
                  z1: {type: number}
                  z2: {type: number}
                  z3: {type: number}
                  z4: {type: number}
                design: {type: counterMatching, by: proxy, perStratum: 2}
                models:
                  main: {formula: exposed + z1 + z2 + z3 + z4}
                """);
        Process analyse = Stack.command(List.of("-Xmx512m"), "analyse", study, cohort, "--json")
                .redirectError(folder.resolve("err").toFile())
                .start();
        String out = new String(analyse.getInputStream().readAllBytes(), UTF_8);
        assertThat(analyse.waitFor())
                .as(Files.readString(folder.resolve("err")))
                .isZero();
        JsonNode estimate = Json.read(out, JsonNode.class).at("/estimates/0");
        assertThat(estimate.get("setsUsed").asInt()).isEqualTo(976);
        assertThat(estimate.at("/coefficients/0/estimate").asDouble())
                .isCloseTo(
                        Math.log(3),
                        within(3 * estimate.at("/coefficients/0/se").asDouble()));
    }
}
