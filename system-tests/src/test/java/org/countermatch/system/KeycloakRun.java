package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.restassured.RestAssured;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.UUID;
import org.countermatch.service.testing.Simulated;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;

/** Signs in through a real Keycloak, set up as the manual says. Its tokens last ten seconds. */
class KeycloakRun {
    private static final String REALM = """
        {"realm": "research", "enabled": true, "accessTokenLifespan": 10,
         "roles": {"realm": [{"name": "analyst:keycloak"}]},
         "users": [{"username": "analyst", "enabled": true, "email": "analyst@example.org", "firstName": "Test", "lastName": "Analyst",
                    "credentials": [{"type": "password", "value": "PASSWORD"}], "realmRoles": ["analyst:keycloak"]}],
         "clients": [{"clientId": "dashboard", "publicClient": true, "redirectUris": ["GATEWAY/"], "directAccessGrantsEnabled": true,
                      "attributes": {"pkce.code.challenge.method": "S256"},
                      "protocolMappers": [{"name": "audience", "protocol": "openid-connect", "protocolMapper": "oidc-audience-mapper",
                                           "config": {"included.custom.audience": "countermatch", "access.token.claim": "true"}}]}]}
        """;

    private final String password = UUID.randomUUID().toString();

    @Test
    void theDashboardSignsInAndOutlivesItsTokenAndATokenOutlivesTheProvider(@TempDir Path folder) throws Exception {
        Api study = Api.create("keycloak", Simulated.STUDY);
        Api.create("not-theirs", Simulated.STUDY);
        int port = Application.freePort();
        int gatewayPort = Application.freePort();
        String issuer = "http://127.0.0.1:" + port + "/realms/research";
        Map<String, String> environment = Application.secondGateway();
        environment.putAll(Map.of(
                "COUNTERMATCH_OIDC_ISSUER", issuer,
                "COUNTERMATCH_OIDC_AUDIENCE", "countermatch",
                "COUNTERMATCH_OIDC_CLIENT_ID", "dashboard",
                "COUNTERMATCH_OIDC_ROLES_CLAIM", "realm_access.roles"));
        try (Application gateway =
                        Application.start("gateway", gatewayPort, environment).ready();
                Browser browser = new Browser(folder)) {
            String token;
            try (Application keycloak = keycloak(folder, port, gateway.url())) {
                await().atMost(Stack.PATIENCE)
                        .until(() -> !keycloak.process().isAlive() || Application.healthy(port, "/realms/research"));
                assertThat(keycloak.process().isAlive()).as(keycloak.output()).isTrue();
                browser.driver.get(gateway.url());
                browser.control("Use single sign-on").click();
                browser.type("username", "analyst");
                browser.type("password", password);
                browser.find(By.name("login")).click();
                browser.control("keycloak").click();
                browser.awaitText("Pipeline");

                // Past the token's life, the allowance for clocks, and the heartbeat at which its stream ends.
                Thread.sleep(Duration.ofSeconds(60).toMillis());
                Simulated cohort = Simulated.of(400);
                study.upload("subjects", cohort.subjects());
                study.measure(cohort.lab());
                browser.awaitText("Ratio (95% CI)");
                assertThat(browser.errors()).isEmpty();

                token = RestAssured.given()
                        .formParams(
                                "grant_type",
                                "password",
                                "client_id",
                                "dashboard",
                                "username",
                                "analyst",
                                "password",
                                password)
                        .post(issuer + "/protocol/openid-connect/token")
                        .path("access_token");
            }
            assertThat(Api.json(RestAssured.given()
                                    .header("Authorization", "Bearer " + token)
                                    .get(gateway.url() + "/api/v1/studies"))
                            .get("studies"))
                    .map(each -> each.get("id").asText())
                    .containsExactly("keycloak");
        }
    }

    private Application keycloak(Path folder, int port, String gateway) throws IOException {
        Programs.run(
                Map.of(),
                "tar",
                "xf",
                "system-tests/target/keycloak.tar.gz",
                "--strip-components=1",
                "-C",
                folder.toString());
        Files.writeString(
                Files.createDirectories(folder.resolve("data/import")).resolve("research-realm.json"),
                REALM.replace("PASSWORD", password).replace("GATEWAY", gateway));
        Path log = Stack.DATA.resolveSibling("keycloak.log");
        ProcessBuilder builder = new ProcessBuilder(
                folder.resolve("bin/kc.sh").toString(),
                "start-dev",
                "--import-realm",
                "--http-host=127.0.0.1",
                "--http-port=" + port);
        builder.environment().putAll(Stack.SHORT_LIVED);
        return new Application(
                builder.redirectErrorStream(true).redirectOutput(log.toFile()).start(), log, port);
    }
}
