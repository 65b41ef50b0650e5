package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.restassured.RestAssured;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.Test;

/** Gateways whose identity provider is down, or missing. */
class ProviderIT {
    @Test
    void theKeysAreKeptWhileTheProviderIsDownAndDroppedWhenItWithdrawsThem() throws Exception {
        try (LocalIssuer provider = new LocalIssuer()) {
            Map<String, String> environment = Application.secondGateway();
            environment.putAll(Map.of(
                    "COUNTERMATCH_OIDC_ISSUER", provider.url(), "COUNTERMATCH_OIDC_AUDIENCE", LocalIssuer.AUDIENCE));
            try (Application own = Application.start("gateway", Application.freePort(), environment)
                    .ready()) {
                Callable<Integer> status = () -> RestAssured.given()
                        .header("Authorization", "Bearer " + provider.token("admin", Map.of()))
                        .baseUri(own.url())
                        .get("/api/v1/studies")
                        .statusCode();
                provider.keyState = LocalIssuer.Keys.UNAVAILABLE;
                assertThat(status.call()).as("with no keys at all").isEqualTo(503);
                await().until(() -> own.output().contains("The identity provider did not answer"));
                provider.keyState = LocalIssuer.Keys.SERVED;
                assertThat(status.call()).isEqualTo(200);

                provider.keyState = LocalIssuer.Keys.UNAVAILABLE;
                int asked = provider.keyRequests.get();
                await().atMost(Stack.PATIENCE)
                        .untilAsserted(() -> assertThat(List.of(status.call(), provider.keyRequests.get()))
                                .isNotEqualTo(List.of(200, asked)));
                assertThat(status.call()).isEqualTo(200);

                provider.keyState = LocalIssuer.Keys.WITHDRAWN;
                await().atMost(Stack.PATIENCE).until(status, code -> code == 401);
            }
        }
    }

    @Test
    void aGatewayWithNoAuthenticationDoesNotStart() throws IOException {
        try (Application open = Application.start("gateway", Application.freePort(), Application.secondGateway())) {
            await().atMost(Stack.PATIENCE).until(() -> !open.process().isAlive());
            assertThat(open.output()).contains("no authentication is configured");
        }
    }
}
