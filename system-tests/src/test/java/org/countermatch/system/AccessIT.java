package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.restassured.RestAssured;
import io.restassured.specification.RequestSpecification;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.countermatch.gateway.testing.LocalIssuer;
import org.countermatch.io.json.Json;
import org.countermatch.service.testing.Simulated;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;

/** A second gateway before the stack's services, with an identity provider and a lab's token. */
class AccessIT {
    private static final String LAB = "the-token-of-the-central-lab";

    private static LocalIssuer issuer;
    private static Application gateway;

    @BeforeAll
    static void start() throws Exception {
        issuer = new LocalIssuer();
        Map<String, String> environment = Application.secondGateway();
        environment.putAll(Map.of(
                "COUNTERMATCH_TOKENS",
                Json.write(Map.of("lab", Map.of("token", LAB, "roles", List.of("lab:blind")))),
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

    private static RequestSpecification asLab() {
        return RestAssured.given().baseUri(gateway.url()).header("Authorization", "Bearer " + LAB);
    }

    @Test
    void aGatewayWithNoAuthenticationDoesNotStart() throws IOException {
        try (Application open = Application.start("gateway", Application.freePort(), Application.secondGateway())) {
            await().atMost(Stack.PATIENCE).until(() -> !open.process().isAlive());
            assertThat(open.output()).contains("no authentication is configured");
        }
    }

    @Test
    void aLabSeesNoCountsOrSeedAndWhatItDoesIsAuditedWithoutNamingAnyone() throws IOException {
        Api study = Api.create("blind", Simulated.STUDY.replace("variables: {", "variables: {job: {type: history}, "));
        study.upload("subjects", Simulated.of(400).subjects());
        study.sampled();
        String path = "/api/v1/studies/blind";
        assertThat(asLab().get("/api/v1/studies").jsonPath().getList("studies.id"))
                .containsExactly("blind");
        assertThat(asLab().get(path).asString()).contains("toMeasure").doesNotContain("cases", "seed", "sets");
        assertThat(asLab().get(path + "/worklist").asString()).startsWith("id,variable\n");
        asLab().body("id,dose\np123,1\n").post(path + "/measurements").then().statusCode(200);
        asLab().body("id,variable,time,value\np123,job,3,1\n")
                .post(path + "/history")
                .then()
                .statusCode(403);
        asLab().delete(path + "/measurements/p123").then().statusCode(200);
        assertThat(gateway.output()
                        .lines()
                        .map(line -> Json.read(line, JsonNode.class))
                        .filter(line -> line.path("loggerName").asText().equals("audit"))
                        .map(line -> Json.read(line.get("message").asText(), JsonNode.class))
                        .filter(entry -> entry.path("study").asText().equals("blind"))
                        .map(entry -> entry.get("caller").asText() + " "
                                + entry.get("action").asText() + " " + entry.get("status")))
                .containsExactly("lab readWorklist 200", "lab report 200", "lab report 403", "lab withdraw 200");
        assertThat(gateway.output()).doesNotContain("p123", LAB);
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
}
