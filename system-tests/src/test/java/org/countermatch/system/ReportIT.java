package org.countermatch.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.countermatch.io.json.Json;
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
        assertThat(Stack.command(List.of(), "report", export.toString(), "-o", report.toString())
                        .start()
                        .waitFor())
                .isZero();
        assertThat(Offline.undated(study.request().get("/report").asString()))
                .contains("revision 3", "Firth", "RERI")
                .isEqualTo(Offline.undated(Files.readString(report)));
        assertThat(study.request().get("/report?revision=2").asString())
                .contains("revision 2", "none had been measured");
        study.request().get("/report?revision=9").then().statusCode(404);
        Process analyse = Stack.command(List.of(), "analyse", export.toString(), "--json")
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        assertThat(study.get("/estimates").get("estimates"))
                .containsExactlyInAnyOrderElementsOf(
                        Json.read(new String(analyse.getInputStream().readAllBytes(), UTF_8), JsonNode.class)
                                .get("estimates"));

        assertThat(study.get("/estimates/slopes").get("coefficients").findValuesAsText("name"))
                .contains("proxy[high]:dose", "proxy[low]:dose");

        study.send("PUT", "/complete-through?confirm=true", "{\"time\": 400}")
                .then()
                .statusCode(200);
        study.fitted();
        JsonNode points = study.get("/estimates/main/trend?after=3").get("points");
        assertThat(points).hasSize(1);
        assertThat(points.at("/0/completeThrough").asInt()).isEqualTo(400);
        assertThat(points.at("/0/coefficients/0/lower"))
                .isEqualTo(study.get("/estimates/main").at("/coefficients/0/lower"));
    }
}
