package org.countermatch.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.countermatch.gateway.Surroundings.ROLES;
import static org.countermatch.gateway.Surroundings.as;
import static org.countermatch.gateway.Surroundings.assertProblem;
import static org.countermatch.gateway.Surroundings.cohort;
import static org.countermatch.gateway.Surroundings.issuer;
import static org.countermatch.gateway.Surroundings.staticToken;
import static org.countermatch.gateway.Surroundings.token;
import static org.countermatch.gateway.Surroundings.with;

import com.fasterxml.jackson.databind.JsonNode;
import io.quarkus.test.common.QuarkusTestResource;
import io.quarkus.test.junit.QuarkusTest;
import io.restassured.RestAssured;
import io.restassured.response.Response;
import io.restassured.specification.RequestSpecification;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.countermatch.gateway.testing.LogLines;
import org.countermatch.io.json.Json;
import org.countermatch.service.http.ServiceCredential;
import org.junit.jupiter.api.Test;

@QuarkusTest
@QuarkusTestResource(Surroundings.class)
class RolesIT {
    /** Besides an admin. S is a study's path. */
    private static final Map<String, String> ALLOWED = """
            get /api/v1/studies: registry lab assay analyst viewer
            get S: registry lab assay analyst viewer
            put S: analyst
            delete S: -
            delete S/people/{id}: -
            post S/rebuild: -
            post S/erasures: -
            post S/erasures/lift: -
            post S/reopen: -
            get S/revisions: registry analyst
            post S/revisions/{number}/revert: registry analyst
            get S/export: analyst
            get S/report: analyst
            get S/estimates/{model}/trend: analyst viewer
            post S/batches: lab analyst
            get S/batches: assay lab analyst
            get S/batches/key: lab analyst
            get S/batches/quality: lab analyst
            post S/results: assay lab
            post S/results/withdraw: assay lab
            get S/unmeasurable: registry lab analyst
            post S/unmeasurable/lift: registry lab
            post S/subjects: registry
            post S/sets: registry
            post S/panels/{panel}: registry lab
            post S/panels/{panel}/results: assay lab
            post S/retractions: registry
            post S/records: registry
            get S/codes: registry analyst
            get S/sources/{name}: registry
            put S/sources/{name}: registry
            delete S/subjects/{id}: registry
            put S/complete-through: registry
            post S/measurements: registry lab
            post S/history: registry lab
            post S/exposures: registry lab
            post S/unmeasurable: registry lab
            delete S/measurements/{id}: registry lab
            delete S/unmeasurable/{id}: registry lab
            get S/worklist: lab analyst
            get S/sets: analyst
            get S/people: analyst
            get S/changes: analyst
            post S/refit: analyst
            get S/estimates: analyst viewer
            get S/estimates/stream: analyst viewer
            get S/estimates/{model}: analyst viewer
            get S/estimates/{model}/history: analyst viewer
            post /api/v1/plans: analyst
            post /api/v1/drafts: analyst
            post /api/v1/checks: analyst
            """.replace("S", "/api/v1/studies/{study}")
            .lines()
            .map(line -> line.split(": "))
            .collect(Collectors.toMap(line -> line[0], line -> line[1]));

    /** RestAssured takes too long over a thousand requests, and would read a stream to its end. */
    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    /** Calls a route of the study "own", with a small body of a media type that it takes. The caller closes the answer's body. */
    private HttpResponse<InputStream> call(String token, String route) throws IOException, InterruptedException {
        String[] parts = route.replaceAll("\\{\\w+}", "own").split(" ");
        HttpRequest.Builder request = HttpRequest.newBuilder(
                        URI.create("http://127.0.0.1:" + RestAssured.port + parts[1]))
                .header(
                        "Content-Type",
                        route.endsWith("/checks") ? "multipart/form-data; boundary=b" : "application/json")
                .method(
                        parts[0].toUpperCase(Locale.ROOT),
                        parts[0].startsWith("p")
                                ? HttpRequest.BodyPublishers.ofString("{}")
                                : HttpRequest.BodyPublishers.noBody());
        if (token != null) {
            request.header("Authorization", "Bearer " + token);
        }
        return http.send(request.build(), HttpResponse.BodyHandlers.ofInputStream());
    }

    private int status(String token, String route) throws IOException, InterruptedException {
        HttpResponse<InputStream> answer = call(token, route);
        try (InputStream body = answer.body()) {
            if (answer.statusCode() == 401) {
                assertThat(answer.headers().firstValue("Content-Type").orElseThrow())
                        .startsWith("application/problem+json");
                assertThat(new String(body.readAllBytes(), UTF_8)).contains("\"status\":401", "Bearer");
            } else if (!route.endsWith("/stream")) {
                body.readAllBytes();
            }
            return answer.statusCode();
        }
    }

    @Test
    void everyRouteAdmitsItsRolesInTheirOwnStudyAndNobodyElse() throws Exception {
        List<String> documented = new ArrayList<>();
        Json.read(with(null).accept("application/json").get("/q/openapi").asString(), JsonNode.class)
                .get("paths")
                .properties()
                .forEach(path -> path.getValue()
                        .fieldNames()
                        .forEachRemaining(method -> documented.add(method + " " + path.getKey())));
        assertThat(documented)
                .filteredOn(route -> !route.startsWith("parameters"))
                .containsExactlyInAnyOrderElementsOf(ALLOWED.keySet());
        for (String role : ROLES) {
            for (String token : List.of(staticToken(role), token(role + ":own"))) {
                for (String route : ALLOWED.keySet()) {
                    assertThat(status(token, route))
                            .as(role + " " + route)
                            .isEqualTo(
                                    role.equals("admin") || ALLOWED.get(route).contains(role) ? 200 : 403);
                }
            }
        }
        for (String route : ALLOWED.keySet()) {
            if (route.contains("{study}")) {
                assertThat(status(staticToken("other"), route)).as(route).isEqualTo(403);
            }
        }
    }

    @Test
    void everyRouteNeedsAGoodToken() throws Exception {
        for (String token :
                Arrays.asList(null, "wrong", staticToken("expired"), issuer.token("admin", Map.of("exp", 1)))) {
            for (String route : ALLOWED.keySet()) {
                assertThat(status(token, route)).as(route).isEqualTo(401);
            }
        }
    }

    @Test
    void theServicesTokenAndOneForAnotherAudienceOpenNothingButALateClockIsAllowedFor() throws Exception {
        assertThat(status(Surroundings.SERVICE_TOKEN, "get /api/v1/studies")).isEqualTo(401);
        assertThat(status(issuer.token("admin", Map.of("aud", "elsewhere")), "get /api/v1/studies"))
                .isEqualTo(401);
        assertThat(status(
                        issuer.token("viewer", Map.of("exp", Instant.now().getEpochSecond() - 2)),
                        "get /api/v1/studies"))
                .isEqualTo(200);
    }

    @Test
    void aRequestThatNoRouteTakesNeedsATokenToBeToldSo() {
        List<Function<RequestSpecification, Response>> requests = List.of(
                request -> request.contentType("text/plain").post("/api/v1/checks"),
                request -> request.accept("image/png").get("/api/v1/studies/absent/estimates/stream"),
                request -> request.patch("/api/v1/studies"));
        assertThat(requests)
                .map(request -> request.apply(with(staticToken("expired"))).statusCode())
                .containsOnly(401);
        assertThat(requests)
                .map(request -> request.apply(with(token("admin"))).statusCode())
                .containsExactly(415, 406, 405);
        assertProblem(as("admin").get("/absent/nothing"), 404, "/q/openapi");
    }

    @Test
    void aCallerWhoGoesTooFastIsToldToWaitAndOthersAreNot() throws Exception {
        String hasty = token("viewer");
        HttpResponse<InputStream> answer;
        int sent = 0;
        do {
            answer = call(hasty, "get /api/v1/studies/absent/sets");
            answer.body().readAllBytes();
        } while (answer.statusCode() == 403 && ++sent < 5000);
        assertThat(answer.statusCode()).isEqualTo(429);
        assertThat(answer.headers().allValues("Retry-After")).containsExactly("1");
        assertThat(status(token("viewer"), "get /api/v1/studies")).isEqualTo(200);
    }

    @Test
    void writesReadsOfPeopleAndRefusalsAreAuditedWithoutNamingAnyone() {
        cohort.on("audited/measurements/p123", StandIn.answer(200, "{}", ServiceCredential.COUNTS, "{\"changed\":1}"));
        String lab = issuer.token("lab", Map.of("sub", "object-1"));
        try (LogLines audit = new LogLines("audit")) {
            List.of("", "/worklist", "/sets").forEach(route -> with(lab).get("/api/v1/studies/audited" + route));
            with(lab).delete("/api/v1/studies/audited/measurements/p123?dryRun=true");
            assertThat(audit.lines)
                    .map(line -> line.replace('"', '\''))
                    .containsExactly(
                            "{'caller':'oidc:object-1','action':'readWorklist','table':null,'study':'audited','dryRun':false,'status':200,'revision':5,'counts':null}",
                            "{'caller':'oidc:object-1','action':'readSample','table':'sets','study':'audited','dryRun':false,'status':403,'revision':null,'counts':null}",
                            "{'caller':'oidc:object-1','action':'withdraw','table':'measurements','study':'audited','dryRun':true,'status':200,'revision':5,'counts':{'changed':1}}");
        }
    }
}
