package org.countermatch.cohort;

import static org.assertj.core.api.Assertions.assertThat;
import static org.countermatch.service.testing.StudyApi.asGateway;
import static org.countermatch.service.testing.StudyApi.json;

import com.fasterxml.jackson.databind.JsonNode;
import io.quarkus.test.common.QuarkusTestResource;
import io.quarkus.test.junit.QuarkusTest;
import io.restassured.response.Response;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.countermatch.service.testing.Stores;
import org.countermatch.service.testing.StudyApi;
import org.junit.jupiter.api.Test;

/** One cohort, as the files of statistical packages. */
@QuarkusTest
@QuarkusTestResource(Stores.class)
class FileFormatsIT {
    private static final Path FILES = Path.of("../libs/formats/src/test/resources/binary");
    private static final List<String> CODED = List.of(
            "cohort.sas7bdat",
            "cohort.sav",
            "cohort.zsav",
            "cohort.parquet",
            "cohort-zstd.parquet",
            "cohort-lz4.parquet");
    private static final String STUDY = """
            seed: 1
            columns: {event: status}
            eventValues: [1]
            variables:
              smoking: {type: category, levels: [1, 2, 3]}
              dose: {type: number}
            design: {type: simple, controls: 3}
            models:
              main: {formula: smoking + dose}
            """;

    private static byte[] file(String name) throws IOException {
        return Files.readAllBytes(FILES.resolve(name));
    }

    private static Response send(StudyApi study, byte[] file) {
        return study.request()
                .contentType("application/octet-stream")
                .body(file)
                .post("/subjects");
    }

    @Test
    void everyFormatHoldsTheSamePeopleAndADamagedOneIsRefused() throws IOException {
        StudyApi study = StudyApi.create("coded", STUDY);
        json(send(study, file("cohort.csv")));
        for (String name : CODED) {
            byte[] whole = file(name);
            assertThat(json(send(study, whole)).get("unchanged").asInt())
                    .as(name)
                    .isEqualTo(200);
            Response cut = send(study, Arrays.copyOf(whole, whole.length / 2));
            assertThat(cut.statusCode()).as(name).isBetween(400, 499);
            assertThat(cut.asString()).contains("damaged or cut short");
        }
    }

    @Test
    void aStudyIsDraftedFromEachFormat() throws IOException {
        for (String name :
                List.of("cohort.dta", "cohort.sas7bdat", "cohort.zsav", "cohort.parquet", "cohort-zstd.parquet")) {
            JsonNode draft = json(asGateway()
                    .basePath("/api/v1")
                    .contentType("application/octet-stream")
                    .body(file(name))
                    .post("/drafts"));
            assertThat(draft.toString()).as(name).contains("smoking", "dose", "town");
        }
    }
}
