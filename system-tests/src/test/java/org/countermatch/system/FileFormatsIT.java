package org.countermatch.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import com.fasterxml.jackson.databind.JsonNode;
import io.restassured.response.Response;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;

/** One cohort, as the files of statistical packages, through the packaged services. */
class FileFormatsIT {
    private static final Path FILES = Stack.HOME.resolve("libs/formats/src/test/resources/binary");

    private static final String STUDY = """
            id: stata
            seed: 1
            columns: {event: status}
            eventValues: [cancer]
            variables:
              smoking: {type: category, levels: [never, former, current]}
              dose: {type: number}
            design: {type: simple, controls: 3}
            models:
              main: {formula: smoking + dose}
            """;

    private static byte[] file(String name) throws IOException {
        return Files.readAllBytes(FILES.resolve(name));
    }

    private static Response send(Api study, byte[] file) {
        return study.request()
                .contentType("application/octet-stream")
                .body(file)
                .post("/subjects");
    }

    @Test
    @Execution(CONCURRENT)
    void aStataCohortNamedByItsLabelsGivesTheEstimateOfItsCsvTwin() throws IOException {
        Api study = Api.create("stata", STUDY);
        long revision =
                Api.json(send(study, file("cohort.dta"))).get("revision").asLong();
        JsonNode published = PlainKafka.estimate("stata", revision);
        assertThat(published.get("status").asText()).isEqualTo("converged");
        String inWords = new String(file("cohort.csv"), UTF_8)
                .replaceAll("(-\\d\\d),1,", "$1,cancer,")
                .replaceAll("(-\\d\\d,\\w+),1,", "$1,never,")
                .replaceAll("(-\\d\\d,\\w+),2,", "$1,former,")
                .replaceAll("(-\\d\\d,\\w+),3,", "$1,current,");
        Offline.assertSame(published, Offline.estimate(STUDY, inWords, "--public"));
    }

    /** The packaged service has to hold the library of each. */
    @Test
    @Execution(CONCURRENT)
    void theGatewayDraftsAStudyFromEachFormat() throws IOException {
        for (String name : List.of(
                "cohort.dta",
                "cohort.sas7bdat",
                "cohort.zsav",
                "cohort.parquet",
                "cohort-zstd.parquet",
                "cohort-lz4.parquet")) {
            JsonNode draft = Api.json(new Api("")
                    .request()
                    .basePath("/api/v1")
                    .contentType("application/octet-stream")
                    .body(file(name))
                    .post("/drafts"));
            assertThat(draft.toString()).as(name).contains("smoking", "dose", "town");
        }
    }
}
