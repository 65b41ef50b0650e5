package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.restassured.RestAssured;
import io.restassured.response.Response;
import io.restassured.specification.RequestSpecification;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.io.json.Json;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;

/** A second gateway before the stack's services, with an identity provider and a token for each role. */
class AccessIT {
    private static final List<String> ROLES = List.of("registry", "lab", "assay", "analyst", "viewer", "admin");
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

    private static LocalIssuer issuer;
    private static Application gateway;

    private static String token(String name) {
        return "a-token-of-the-test-for-" + name;
    }

    @BeforeAll
    static void start() throws Exception {
        issuer = new LocalIssuer();
        Map<String, Object> tokens = new HashMap<>();
        ROLES.forEach(role ->
                tokens.put(role, Map.of("token", token(role), "roles", List.of(role + ":absent", role + ":blind"))));
        tokens.put("other", Map.of("token", token("other"), "roles", List.of("admin:other")));
        tokens.put(
                "expired",
                Map.of("token", token("expired"), "roles", List.of("admin"), "expires", "2020-01-01T00:00:00Z"));
        Map<String, String> environment = Application.secondGateway();
        environment.putAll(Map.of(
                "COUNTERMATCH_TOKENS",
                Json.write(tokens),
                "COUNTERMATCH_REQUESTS_PER_SECOND",
                "8",
                "COUNTERMATCH_OIDC_ISSUER",
                issuer.url(),
                "COUNTERMATCH_OIDC_AUDIENCE",
                LocalIssuer.AUDIENCE,
                "COUNTERMATCH_OIDC_SEND_ORIGIN",
                "true",
                "COUNTERMATCH_OIDC_CLIENT_ID",
                "dashboard"));
        gateway = Application.start("gateway", Application.freePort(), environment)
                .ready();
    }

    @AfterAll
    static void stop() {
        gateway.close();
        issuer.close();
    }

    private static RequestSpecification as(String token) {
        RequestSpecification request = RestAssured.given().baseUri(gateway.url());
        return token == null ? request : request.header("Authorization", "Bearer " + token);
    }

    private static int status(String token, String route) {
        String[] parts =
                route.replace("{number}", "1").replaceAll("\\{\\w+}", "absent").split(" ");
        return Api.probe(as(token), parts[0], parts[1]).statusCode();
    }

    @Test
    void everyRouteAdmitsItsRolesInTheirOwnStudyAndNobodyElse() {
        List<String> documented = new ArrayList<>();
        Api.json(as(null).accept("application/json").get("/q/openapi"))
                .get("paths")
                .properties()
                .forEach(path -> path.getValue()
                        .fieldNames()
                        .forEachRemaining(method -> documented.add(method + " " + path.getKey())));
        assertThat(documented)
                .filteredOn(route -> !route.startsWith("parameters"))
                .containsExactlyInAnyOrderElementsOf(ALLOWED.keySet());
        ALLOWED.forEach((route, roles) -> {
            for (String role : ROLES) {
                Set<Integer> expected =
                        role.equals("admin") || roles.contains(role) ? Set.of(200, 400, 404) : Set.of(403);
                assertThat(status(token(role), route)).as(role + " " + route).isIn(expected);
                assertThat(status(issuer.token(role + ":absent", Map.of()), route))
                        .as("OIDC " + role + " " + route)
                        .isIn(expected);
            }
            if (route.contains("{study}")) {
                assertThat(status(token("other"), route)).as(route).isEqualTo(403);
            }
            assertThat(Stream.of(null, token("expired"), issuer.token("admin", Map.of("exp", 1)))
                            .map(token -> status(token, route)))
                    .as(route)
                    .containsOnly(401);
        });
    }

    @Test
    void aTokenOfAnotherAudienceIssuerOrKeyIsRefused() throws Exception {
        try (LocalIssuer other = new LocalIssuer()) {
            assertThat(Stream.of(
                                    issuer.token("admin", Map.of("aud", "elsewhere")),
                                    issuer.token("admin", Map.of("iss", other.url())),
                                    other.token("admin", Map.of("iss", issuer.url())),
                                    Stack.secret("service-token"))
                            .map(token -> status(token, "get /api/v1/studies")))
                    .containsOnly(401);
        }
    }

    @Test
    void aLabSeesNoCountsOrSeedAndWhatItDoesIsAuditedWithoutNamingAnyone() throws IOException {
        Api study = Api.create("blind", Simulated.STUDY.replace("variables: {", "variables: {job: {type: history}, "));
        study.upload("subjects", Simulated.of(400).subjects());
        study.sampled();
        String path = "/api/v1/studies/blind";
        assertThat(as(token("lab")).get("/api/v1/studies").jsonPath().getList("studies.id"))
                .containsExactly("blind");
        assertThat(as(token("lab")).get(path).asString()).contains("toMeasure").doesNotContain("cases", "seed", "sets");
        assertThat(as(token("lab")).get(path + "/worklist").asString()).startsWith("id,variable\n");
        as(token("lab"))
                .body("id,dose\np123,1\n")
                .post(path + "/measurements")
                .then()
                .statusCode(200);
        as(token("lab"))
                .body("id,variable,time,value\np123,job,3,1\n")
                .post(path + "/history")
                .then()
                .statusCode(403);
        as(token("lab")).delete(path + "/measurements/p123").then().statusCode(200);
        assertThat(gateway.output()
                        .lines()
                        .map(line -> Json.read(line, JsonNode.class))
                        .filter(line -> line.path("loggerName").asText().equals("audit"))
                        .map(line -> Json.read(line.get("message").asText(), JsonNode.class))
                        .filter(entry -> entry.path("study").asText().equals("blind"))
                        .map(entry -> entry.get("caller").asText() + " "
                                + entry.get("action").asText() + " " + entry.get("status")))
                .containsExactly("lab readWorklist 200", "lab report 200", "lab report 403", "lab withdraw 200");
        assertThat(gateway.output()).doesNotContain("p123", token("lab"));
        for (String service : List.of("cohort-service", "sampler-service", "fitter-service")) {
            for (String route : List.of("/q/metrics", "/q/metrics/", "/q/metrics/prometheus")) {
                RestAssured.get("http://127.0.0.1:" + Stack.port(service) + route)
                        .then()
                        .statusCode(401);
            }
            assertThat(Stack.metrics(service))
                    .contains("countermatch_outbox_depth")
                    .doesNotContain("p123");
        }
    }

    @Test
    void aCallerWhoGoesTooFastIsToldToWaitAndOthersAreNot() {
        String hasty = issuer.token("viewer", Map.of("sub", "hasty"));
        Response refused = Stream.generate(() -> as(hasty).get("/api/v1/studies/absent/sets"))
                .limit(2000)
                .filter(response -> response.statusCode() == 429)
                .findFirst()
                .orElseThrow();
        assertThat(refused.header("Retry-After")).isEqualTo("1");
        assertThat(status(issuer.token("viewer", Map.of()), "get /api/v1/studies"))
                .isEqualTo(200);
    }

    @Test
    @Tag("long")
    void eachRoleLandsOnItsOwnWorkAndHasOnlyItsOwnPages(@TempDir Path downloads) {
        Api study = Api.create("landing", Simulated.STUDY);
        Simulated cohort = Simulated.of(400);
        study.upload("subjects", cohort.subjects());
        study.measure(cohort.lab());
        study.fitted();
        try (Browser browser = new Browser(downloads)) {
            Map.of(
                            "viewer",
                            List.of("Ratio (95% CI)", "Overview"),
                            "registry",
                            List.of("Pipeline", "Overview Data Lab"),
                            "assay",
                            List.of("Send results", "Batches"),
                            "lab",
                            List.of("For the biobank", "Batches Lab"),
                            "analyst",
                            List.of("Ratio (95% CI)", "Overview Models Sets Data Batches Lab Report"))
                    .forEach((role, sees) -> {
                        browser.driver.get("about:blank");
                        browser.driver.get(gateway.url() + "/#/studies/landing?token="
                                + issuer.token(role + ":landing", Map.of()));
                        browser.awaitText(sees.get(0));
                        assertThat(browser.find(By.className("tabs")).getText())
                                .as(role)
                                .isEqualToNormalizingWhitespace(sees.get(1));
                    });
            assertThat(browser.errors()).isEmpty();
        }
    }

    @Test
    @Tag("long")
    void theDashboardSignsOnThroughTheProvider(@TempDir Path downloads) {
        Api.create("signed-on", Simulated.STUDY);
        try (Browser browser = new Browser(downloads)) {
            browser.driver.get(gateway.url());
            browser.control("Use single sign-on").click();
            browser.awaitText("signed-on");
            assertThat(browser.driver.getCurrentUrl()).doesNotContain("code=");
            assertThat(browser.errors()).isEmpty();
        }
    }

    @Test
    void aLateClockIsAllowedForAndTheProvidersErrorIsPassedOn() {
        assertThat(status(
                        issuer.token("viewer", Map.of("exp", Instant.now().getEpochSecond() - 2)),
                        "get /api/v1/studies"))
                .isEqualTo(200);
        assertThat(as(null).body("{\"refresh\": \"spent\", \"redirect\": \"x\"}")
                        .post("/sign-in")
                        .asString())
                .contains("401", "invalid_grant");
    }

    @Test
    void aRequestThatNoRouteTakesNeedsATokenToBeToldSo() {
        List<Function<RequestSpecification, Response>> requests = List.of(
                request -> request.contentType("text/plain").post("/api/v1/checks"),
                request -> request.accept("image/png").get("/api/v1/studies/absent/estimates/stream"),
                request -> request.patch("/api/v1/studies"));
        assertThat(requests)
                .map(request -> request.apply(as(token("expired"))).statusCode())
                .containsOnly(401);
        assertThat(requests)
                .map(request ->
                        request.apply(as(issuer.token("admin", Map.of()))).statusCode())
                .containsExactly(415, 406, 405);
    }
}
