package org.countermatch.fitter.jobs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.countermatch.service.testing.StudyApi.asGateway;

import io.quarkus.test.common.QuarkusTestResource;
import io.quarkus.test.junit.QuarkusTest;
import io.restassured.response.Response;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.countermatch.service.testing.Simulated;
import org.countermatch.service.testing.Stores;
import org.junit.jupiter.api.Test;

/** A report is made from an export alone. */
@QuarkusTest
@QuarkusTestResource(Stores.class)
class ReportRoutesIT {

    private static final String STUDY = """
            {"id": "reported", "seed": 1, "export": {"revision": 7},
             "variables": {"proxy": {"type": "category"}, "age": {"type": "number"}, "dose": {"type": "number", "measured": true}},
             "design": {"type": "counterMatching", "by": "proxy", "perStratum": 2},
             "models": {"main": {"formula": "dose + age"}}}
            """;

    private static Response report(Map<String, String> files) throws IOException {
        ByteArrayOutputStream export = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(export)) {
            for (Map.Entry<String, String> file : files.entrySet()) {
                zip.putNextEntry(new ZipEntry(file.getKey()));
                zip.write(file.getValue().getBytes(UTF_8));
            }
        }
        return asGateway()
                .contentType("application/zip")
                .body(export.toByteArray())
                .post("/api/v1/reports");
    }

    @Test
    void aReportIsOfItsExportsRevisionAndSaysWhenNobodyHadBeenMeasured() throws IOException {
        Simulated cohort = Simulated.of(500);
        Response measured = report(
                Map.of("study.json", STUDY, "subjects.csv", cohort.subjects(), "measurements.csv", cohort.lab()));
        measured.then()
                .statusCode(200)
                .contentType("text/html")
                .header("Countermatch-Revision", "7")
                .header("Content-Disposition", "attachment; filename=\"reported-report.html\"");
        assertThat(measured.asString()).contains("revision 7").doesNotContain("none had been measured");
        assertThat(report(Map.of("study.json", STUDY, "subjects.csv", cohort.subjects()))
                        .asString())
                .contains("revision 7", "none had been measured");
    }
}
