package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import org.countermatch.io.json.Json;
import org.countermatch.service.testing.Simulated;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReportIT {
    private static final String STUDY = Simulated.STUDY + """
    curve: {formula: "quantiles(dose, 3) + ns(age, df = 2)", checks: [proportionalHazards], penalty: firth}
    slopes: {formula: "proxy + proxy:dose"}
    joint: {formula: "proxy * I(age > 55) + dose:log(time)"}
  """;

    @TempDir
    Path folder;

    @Test
    void theGatewaysReportAndTheLiveEstimatesAreTheCommands() throws Exception {
        Simulated cohort = Simulated.of(900);
        Api study = Api.create("reported", STUDY);
        study.upload("subjects", cohort.subjects());
        study.measure(cohort.lab());
        study.fitted();
        Path export = Files.write(
                folder.resolve("export.zip"), study.request().get("/export").asByteArray());
        Path report = folder.resolve("report.html");
        Offline.command("report", export, "-o", report);
        assertThat(Offline.undated(study.request().get("/report").asString()))
                .contains("revision 3", "Firth", "RERI")
                .isEqualTo(Offline.undated(Files.readString(report)));
        assertThat(study.request().get("/report?revision=2").asString())
                .contains("revision 2", "none had been measured");
        study.request().get("/report?revision=9").then().statusCode(404);

        assertThat(study.get("/estimates").get("estimates"))
                .containsExactlyInAnyOrderElementsOf(
                        Json.read(Offline.command("analyse", export, "--json"), JsonNode.class)
                                .get("estimates"));

        assertThat(study.get("/estimates/slopes").get("coefficients").findValuesAsText("name"))
                .contains("proxy[high]:dose", "proxy[low]:dose");

        assertThat(study.get("/estimates/main/trend?after=2").get("points").findValuesAsText("revision"))
                .containsExactly("3");
    }
}
