package org.countermatch.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.equalTo;

import com.fasterxml.jackson.databind.JsonNode;
import io.restassured.response.Response;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.countermatch.service.testing.Simulated;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.junit.jupiter.api.Test;

class GatewayIT {
    private static final Simulated COHORT = Simulated.of(600);
    private static final String HEADER = "id,entry,exit,event,proxy,age\n";

    private static void assertProblem(Response response, int status, String detail) {
        response.then()
                .statusCode(status)
                .contentType("application/problem+json")
                .body("status", equalTo(status))
                .body("detail", containsString(detail));
    }

    @Test
    void everyDocumentedRouteExistsInItsService() {
        JsonNode paths = Api.json(Api.anonymous().accept("application/json").get("/q/openapi"))
                .get("paths");
        assertThat(paths.size()).isGreaterThan(15);
        paths.properties()
                .forEach(path -> path.getValue().fieldNames().forEachRemaining(method -> {
                    String route = path.getKey().replace("{number}", "1").replaceAll("\\{\\w+}", "absent");
                    if (!method.equals("parameters")) {
                        Response response = Api.probe(new Api("").request().basePath(""), method, route);
                        assertThat(response.asString()).as(method + route).doesNotContain("No route");
                        assertThat(response.statusCode()).isIn(200, 400, 404);
                    }
                }));
    }

    @Test
    void theInnerServicesRefuseThePublicToken() {
        Api api = new Api("any");
        for (String service : List.of("cohort-service", "sampler-service", "fitter-service")) {
            api.request()
                    .baseUri("http://127.0.0.1:" + Stack.port(service))
                    .get("")
                    .then()
                    .statusCode(401);
        }
    }

    @Test
    void badInputNamesTheRowAndCauseAndStoresNothing() {
        Api study = Api.create("bad-input", Simulated.STUDY);
        Response refused = study.send(
                "POST",
                "/subjects",
                HEADER + "a,0,5,1,low,50\nb,7,5,0,low,50\na,0,5,0,low,50\nc,0,5,0,low,old\nd,0,5,0,,50\n");
        assertProblem(refused, 400, "subjects row 3: exit 5 is before entry 7");
        assertThat(refused.jsonPath().getList("errors.row")).containsExactly(3, 4, 5, 6);
        assertThat(refused.jsonPath().getList("errors.column")).containsExactly("exit", "id", "age", "proxy");
        assertProblem(study.send("POST", "/subjects", "id,exit,event,proxy\n"), 400, "there is no column \"age\"");
        assertProblem(study.send("PUT", "", Simulated.STUDY + "sede: 2"), 400, "unknown key \"sede\"");
        assertProblem(study.send("PUT", "", Simulated.STUDY + "id: other"), 400, "differs from the route");
        assertProblem(study.request().multiPart("file", HEADER).post("/subjects"), 415, "--data-binary");
        assertThat(study.get("").get("revision").asInt()).isEqualTo(1);
        assertThat(study.get("").at("/counts/people").asInt()).isZero();
    }

    @Test
    void aDryRunListsTheFilesOwnProblemsWithThoseAgainstTheStudyAndStoresNothing() {
        Api study = Api.create("dry-run", Simulated.STUDY);
        JsonNode receipt =
                Api.json(study.send("POST", "/subjects?dryRun=true", COHORT.subjects() + "idle,5,5,0,low,50\n"));
        assertThat(receipt.toString())
                .contains("\"revision\":1,\"dryRun\":true,\"rows\":601,\"added\":601", "\"noTimeAtRisk\":1");
        assertProblem(study.send("POST", "/subjects?dryrun=true", COHORT.subjects()), 400, "dryRun=true");
        assertThat(study.upload("subjects", COHORT.subjects()).toString()).contains("\"revision\":2", "\"added\":600");
        assertThat(study.send("POST", "/measurements?dryRun=true", "id,dose\nstranger,1\np1,much\np2,1\n")
                        .jsonPath()
                        .getList("errors.message", String.class))
                .satisfiesExactly(
                        first -> assertThat(first).contains("not in the study"),
                        second -> assertThat(second).contains("not a number"));
        assertProblem(
                study.send("POST", "/subjects", HEADER + "p1,2001-01-01,2002-01-01,0,low,50"),
                400,
                "other times are numbers");
        assertThat(study.sampled().get("revision").asInt()).isEqualTo(2);
    }

    @Test
    void sendingTheSameDataAgainInAnyFormChangesNothing() throws IOException {
        String unseeded = Simulated.STUDY.replace("seed: 1", "");
        Api study = Api.create("again", unseeded);
        study.upload("subjects", COHORT.subjects());
        JsonNode before = study.fitted();
        assertThat(before.at("/study/seed").isIntegralNumber()).isTrue();
        study.send("PUT", "", unseeded).then().statusCode(200);
        study.send("PUT", "", before.get("study").toString()).then().statusCode(200);
        ByteArrayOutputStream xlsx = new ByteArrayOutputStream();
        try (Workbook workbook = new Workbook(xlsx, "test", "1.0")) {
            Worksheet sheet = workbook.newWorksheet("Cohort");
            List<String[]> rows =
                    COHORT.subjects().lines().map(line -> line.split(",")).toList();
            IntStream.range(0, rows.size() * 6).forEach(i -> sheet.value(i / 6, i % 6, rows.get(i / 6)[i % 6]));
        }
        // The content type is what curl sends unless told otherwise.
        study.request()
                .contentType("application/x-www-form-urlencoded")
                .body(COHORT.subjects().replace(',', ';'))
                .post("/subjects")
                .then()
                .body("unchanged", equalTo(600));
        study.request()
                .contentType("application/octet-stream")
                .body(new ByteArrayInputStream(xlsx.toByteArray()))
                .post("/subjects")
                .then()
                .body("unchanged", equalTo(600));
        assertThat(study.get("")).isEqualTo(before);
    }

    @Test
    void whatWouldRedrawControlsOrLoseDataIsLockedOnceThereIsASet() {
        Api study = Api.create("locked", Simulated.STUDY.replace("perStratum: 2", "perStratum: 3"));
        study.upload("subjects", HEADER + "early,0,5,0,low,50\n");
        study.send("PUT", "", Simulated.STUDY).then().statusCode(200);
        study.upload("subjects", COHORT.subjects());
        assertProblem(study.send("PUT", "", Simulated.STUDY.replace("seed: 1", "seed: 2")), 409, "seed is locked");
        assertProblem(
                study.send("PUT", "", Simulated.STUDY.replace("perStratum: 2", "perStratum: 1")),
                409,
                "design is locked");
        assertProblem(
                study.send("PUT", "", Simulated.STUDY.replace("age: {type: number}", "age: {type: category}")),
                409,
                "must stay");
        assertProblem(
                study.send("PUT", "", Simulated.STUDY.replace("{type: category}", "{type: category, levels: [low]}")),
                409,
                "does not list");
        study.measure(COHORT.lab() + "early,1");
        study.send(
                        "PUT",
                        "",
                        Simulated.STUDY.replace("variables: {", "variables: {gene: {type: category, measured: true}, "))
                .then()
                .statusCode(200);
        JsonNode counts = study.sampled().get("counts");
        assertThat(counts.get("replacedControls").asInt()).isZero();
        assertThat(study.csv("/worklist").lines().skip(1))
                .hasSize(counts.get("sampledPeople").asInt())
                .allMatch(line -> line.endsWith(",gene"));
    }

    @Test
    void pagesOfJsonAddUpToTheCsv() {
        Api study = Api.create("paged", Simulated.STUDY);
        study.upload("subjects", COHORT.subjects());
        study.sampled();
        List<String> members = new ArrayList<>();
        for (String offset = "0"; !offset.equals("null"); ) {
            JsonNode page = study.get("/sets?limit=7&offset=" + offset);
            assertThat(page.get("revision").asInt()).isEqualTo(2);
            page.get("sets")
                    .forEach(set -> set.get("members")
                            .forEach(row -> members.add(row.get("set").asText() + ","
                                    + row.get("id").asText() + "," + row.get("case"))));
            offset = page.get("next").toString();
        }
        assertThat(study.csv("/sets")
                        .lines()
                        .skip(1)
                        .map(line -> String.join(",", List.of(line.split(",")).subList(0, 3))))
                .hasSizeGreaterThan(100)
                .isEqualTo(members);
        assertThat(study.get("/worklist").get("worklist").findValuesAsText("id"))
                .isSorted()
                .doesNotHaveDuplicates()
                .hasSize((int) study.csv("/worklist").lines().count() - 1);
        assertProblem(study.request().accept("application/json").get("/sets?limit=0"), 400, "limit");
    }

    @Test
    void anIdWithAwkwardCharactersCanBeRetracted() {
        Api study = Api.create("awkward", Simulated.STUDY);
        study.upload("subjects", HEADER + "a/b ö+%;x,0,5,1,low,50\n");
        assertThat(Api.json(study.request().delete("/subjects/a%2Fb%20%C3%B6%2B%25%3Bx"))
                        .get("changed")
                        .asInt())
                .isEqualTo(1);
        assertProblem(study.request().delete("/subjects/nobody"), 404, "nobody with the id");
    }

    @Test
    void anUploadThatIsCutOffStoresNothing() throws IOException {
        Api study = Api.create("cut-off", Simulated.STUDY);
        rawUpload("cut-off", COHORT.subjects().length() + 100, COHORT.subjects());
        await().during(Duration.ofSeconds(2))
                .until(() -> study.get("").get("revision").asInt() == 1);
    }

    private static void rawUpload(String study, long length, String body) throws IOException {
        URI gateway = URI.create(Stack.address().get("gateway").asText());
        try (Socket socket = new Socket(gateway.getHost(), gateway.getPort())) {
            socket.getOutputStream()
                    .write(("POST /api/v1/studies/" + study
                                    + "/subjects HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer "
                                    + Stack.address().get("token").asText() + "\r\nContent-Length: " + length
                                    + "\r\n\r\n" + body)
                            .getBytes(UTF_8));
        }
    }
}
