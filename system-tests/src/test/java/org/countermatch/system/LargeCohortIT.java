package org.countermatch.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Collectors;
import org.countermatch.cli.demo.Registry;
import org.countermatch.io.json.Json;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("long")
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
        Path study = Files.writeString(folder.resolve("study.yaml"), Registry.STUDY);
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

    /** The second upload supersedes enough for the sampler to write its log anew. The ids have what COPY must escape. */
    @Test
    void aRestartedSamplerHasTheLastRecordOfEveryone() throws IOException, SQLException {
        Api study = Api.create("superseded", Registry.STUDY);
        String first = registry(12_000).replace("P", "\\N\\t");
        String second = first.replace(",0,0,0,", ",0,1,0,");
        String third = second + "late,15000,20000,1,1,0,0,0,0,0\n";
        study.upload("subjects", first);
        study.upload("subjects?confirm=true", second);
        study.upload("subjects", first.lines().limit(200).collect(Collectors.joining("\n")));
        study.sampled();
        try (Connection connection = Databases.connect("sampler");
                ResultSet row = connection
                        .createStatement()
                        .executeQuery("select logged_records from study where id = 'superseded'")) {
            assertThat(row.next()).isTrue();
            assertThat(row.getInt(1)).isBetween(12_001, 12_200);
        }
        Stack.kill(List.of("sampler-service"));
        assertThat(study.upload("subjects", third).get("added").asInt()).isEqualTo(1);
        study.sampled();
        Api fresh = Api.create("never-superseded", Registry.STUDY);
        fresh.upload("subjects", third);
        fresh.sampled();
        assertThat(study.csv("/sets")).contains("\\N\\t").isEqualTo(fresh.csv("/sets"));
        assertThat(study.csv("/worklist")).isEqualTo(fresh.csv("/worklist"));
    }

    private static String registry(int people) throws IOException {
        StringWriter table = new StringWriter();
        Registry.write(table, people, 1);
        return table.toString();
    }
}
