package org.countermatch.cohort;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.quarkus.test.common.QuarkusTestResource;
import io.quarkus.test.junit.QuarkusTest;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.countermatch.service.testing.RandomWrites;
import org.countermatch.service.testing.Stores;
import org.countermatch.service.testing.StudyApi;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An export is of its revision, whatever has come since. */
@QuarkusTest
@QuarkusTestResource(Stores.class)
class ExportsIT {

    /** By name, without the rows of the people whose ids match. */
    private static Map<String, String> files(StudyApi study, int revision, String without) throws IOException {
        byte[] zip = study.request()
                .get("/export?revision=" + revision)
                .then()
                .statusCode(200)
                .extract()
                .asByteArray();
        Map<String, String> files = new TreeMap<>();
        try (ZipInputStream in = new ZipInputStream(new ByteArrayInputStream(zip))) {
            for (ZipEntry entry = in.getNextEntry(); entry != null; entry = in.getNextEntry()) {
                files.put(
                        entry.getName(),
                        new String(in.readAllBytes(), UTF_8).replaceAll("(?m)^(" + without + "),.*\n", ""));
            }
        }
        assertThat(files).containsKeys("study.json", "subjects.csv");
        return files;
    }

    @ParameterizedTest
    @ValueSource(strings = {"plain", "coded"})
    void anEarlierRevisionIsExportedAsItWasLessTheErased(String kind) throws IOException {
        RandomWrites writes = new RandomWrites(kind);
        StudyApi study = StudyApi.create("exports-" + kind, writes.definition());
        writes.fill(study::send);
        Map<Integer, Map<String, String>> taken = new TreeMap<>();
        for (int step = 0; step < RandomWrites.STEPS; step++) {
            writes.step(study::send, step);
            int revision = study.revision();
            taken.put(revision, files(study, revision, RandomWrites.ERASED));
        }
        assertThat(study.get("/revisions").findValuesAsText("table")).contains("revert", "erasure");
        for (Map.Entry<Integer, Map<String, String>> then : taken.entrySet()) {
            assertThat(files(study, then.getKey(), "nobody")).isEqualTo(then.getValue());
        }
        study.request().get("/export?revision=99").then().statusCode(404);
    }
}
