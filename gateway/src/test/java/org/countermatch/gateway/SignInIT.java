package org.countermatch.gateway;

import static org.assertj.core.api.Assertions.assertThat;
import static org.countermatch.gateway.Surroundings.assertProblem;
import static org.countermatch.gateway.Surroundings.issuer;
import static org.countermatch.gateway.Surroundings.with;

import com.nimbusds.oauth2.sdk.pkce.CodeChallenge;
import com.nimbusds.oauth2.sdk.pkce.CodeChallengeMethod;
import com.nimbusds.oauth2.sdk.pkce.CodeVerifier;
import io.quarkus.test.common.QuarkusTestResource;
import io.quarkus.test.junit.QuarkusTest;
import io.restassured.RestAssured;
import io.restassured.response.Response;
import java.io.IOException;
import java.util.Map;
import org.countermatch.gateway.testing.LocalIssuer;
import org.countermatch.io.json.Json;
import org.junit.jupiter.api.Test;

@QuarkusTest
@QuarkusTestResource(Surroundings.class)
class SignInIT {
    private static final String DASHBOARD = "http://127.0.0.1/";

    private static Response redeem(String verifier) {
        return post(Map.of("code", "granted", "verifier", verifier, "redirect", DASHBOARD));
    }

    private static Response refresh(String token) {
        return post(Map.of("refresh", token, "redirect", DASHBOARD));
    }

    private static Response post(Map<String, String> body) {
        return with(null).body(Json.write(body)).post("/sign-in");
    }

    @Test
    void aCodeIsRedeemedWithItsVerifierAndTheDashboardsOriginAndItsTokenIsRenewed() {
        Map<String, String> provider = with(null).get("/sign-in").jsonPath().getMap("");
        assertThat(provider)
                .isEqualTo(Map.of(
                        "endpoint",
                        issuer.url() + "/authorize",
                        "clientId",
                        "dashboard",
                        "scope",
                        "openid",
                        "audience",
                        LocalIssuer.AUDIENCE));
        CodeVerifier verifier = new CodeVerifier();
        RestAssured.given()
                .redirects()
                .follow(false)
                .queryParam("audience", provider.get("audience"))
                .queryParam("redirect_uri", DASHBOARD)
                .queryParam(
                        "code_challenge",
                        CodeChallenge.compute(CodeChallengeMethod.S256, verifier)
                                .getValue())
                .get(provider.get("endpoint"))
                .then()
                .statusCode(302);
        assertProblem(redeem(new CodeVerifier().getValue()), 401, "invalid_grant");

        Response first = redeem(verifier.getValue());
        with(first.path("token")).get("/api/v1/studies").then().statusCode(401);
        Response renewed = refresh(first.path("refresh"));
        assertThat(renewed.jsonPath().getString("refresh")).isEmpty();
        with(renewed.path("token")).get("/api/v1/studies").then().statusCode(200);
    }

    @Test
    void theProvidersRefusalIsPassedOnAndItsFailureIsNoRefusal() {
        assertProblem(refresh("spent"), 401, "invalid_grant It is not known.");
        issuer.down = true;
        try {
            assertProblem(refresh("renewable"), 503, "The identity provider did not");
        } finally {
            issuer.down = false;
        }
    }

    @Test
    void aMalformedSignInIsToldWhatItNeeds() {
        assertProblem(redeem("short"), 400, "PKCE verifier");
        assertProblem(post(Map.of("redirect", DASHBOARD)), 400, "code");
    }

    @Test
    void signInsAreLimitedByAddress() throws IOException {
        int status = 200;
        for (int i = 0; i < 5000 && status == 200; i++) {
            status = Surroundings.status(Surroundings.send("127.0.0.2", "GET /sign-in"));
        }
        assertThat(status).isEqualTo(429);
        assertThat(Surroundings.status(Surroundings.send("127.0.0.3", "GET /sign-in")))
                .isEqualTo(200);
    }
}
