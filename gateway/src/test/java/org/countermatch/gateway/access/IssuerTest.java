package org.countermatch.gateway.access;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.MACSigner;
import com.nimbusds.jose.util.Base64URL;
import com.nimbusds.jwt.PlainJWT;
import com.nimbusds.jwt.SignedJWT;
import jakarta.ws.rs.WebApplicationException;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.countermatch.gateway.testing.LocalIssuer;
import org.countermatch.gateway.testing.LogLines;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class IssuerTest {
    private static final Duration PATIENCE = Duration.ofMinutes(1);

    @AutoClose
    private final LocalIssuer provider = new LocalIssuer();

    @AutoClose
    private final LogLines log = new LogLines("org.countermatch.gateway.access");

    private final Issuer issuer = issuer(provider.url(), "roles", "sub");
    private final String token = provider.token("admin", Map.of());

    private record Given(
            Optional<String> issuer,
            Optional<String> audience,
            Optional<String> clientId,
            String scope,
            boolean sendOrigin,
            String rolesClaim,
            String nameClaim)
            implements Issuer.Settings {}

    IssuerTest() throws Exception {}

    private static Issuer issuer(String url, String rolesClaim, String nameClaim) {
        return new Issuer(
                new Given(
                        Optional.of(url),
                        Optional.of(LocalIssuer.AUDIENCE),
                        Optional.empty(),
                        "openid",
                        false,
                        rolesClaim,
                        nameClaim),
                new RefusalLog());
    }

    private static void assertUnavailable(Issuer issuer, String token) {
        assertThatExceptionOfType(WebApplicationException.class)
                .isThrownBy(() -> issuer.verify(token))
                .matches(refusal -> refusal.getResponse().getStatus() == 503);
    }

    /** Each has a log of its own, since one reason is not logged again and again. */
    private void assertRefused(String given, String why) {
        log.lines.clear();
        assertThat(issuer(provider.url(), "roles", "sub").verify(given)).as(why).isNull();
        assertThat(log.lines).singleElement().asString().contains(why).doesNotContain(given, "user-admin");
    }

    @ParameterizedTest
    @CsvSource({"'', /", "/, ''", "/, /"})
    void aSlashAtTheEndOfTheIssuerDoesNotMatter(String here, String there) {
        provider.nameEnding = there;
        assertThat(issuer(provider.url() + here, "roles", "sub")
                        .verify(provider.token("admin", Map.of()))
                        .name())
                .isEqualTo("oidc:user-admin");
    }

    @Test
    void theNameAndTheGrantsComeFromTheClaimsThatAreSet() {
        String claims = provider.token(
                "viewer",
                Map.of(
                        "oid",
                        "object-1",
                        "aud",
                        List.of("account", LocalIssuer.AUDIENCE),
                        "realm_access",
                        Map.of("roles", List.of("lab:wilms")),
                        "https://example.org/roles",
                        "analyst assay"));
        Caller nested = issuer(provider.url(), "realm_access.roles", "oid").verify(claims);
        assertThat(nested.name()).isEqualTo("oidc:object-1");
        assertThat(nested.grants()).containsExactly("lab:wilms");
        assertThat(issuer(provider.url(), "https://example.org/roles", "sub")
                        .verify(claims)
                        .grants())
                .containsExactlyInAnyOrder("analyst", "assay");
        assertThat(issuer(provider.url(), "roles", "oid").verify(token)).isNull();
        assertThat(log.lines).singleElement().asString().contains("lacks the claim oid");
    }

    @Test
    void aTokenWithAWrongClaimIsRefusedAndTheLogSaysWhich() {
        long now = Instant.now().getEpochSecond();
        assertRefused(
                provider.token("admin", Map.of("aud", "elsewhere")),
                "aud claim rejected. It is from " + provider.url() + ", for [elsewhere]");
        assertRefused(
                provider.token("admin", Map.of("iss", provider.url() + "/other")),
                "iss claim rejected. It is from " + provider.url() + "/other");
        assertRefused(provider.token("admin", Map.of("exp", now - 35)), "Expired");
        assertRefused(provider.token("admin", Map.of("nbf", now + 3000)), "before use time");
        for (String claim : List.of("iss", "aud", "sub", "exp")) {
            assertRefused(provider.token("admin", Collections.singletonMap(claim, null)), claim);
            assertRefused(provider.token("admin", Map.of(claim, LocalIssuer.LEFT_OUT)), claim);
        }
    }

    @Test
    void aTokenThatTheIssuerDidNotSignIsRefused() throws Exception {
        String why = "malformed, or not signed by a key of the issuer";
        try (LocalIssuer other = new LocalIssuer()) {
            other.rotate();
            other.keyId = provider.keyId;
            assertRefused(other.token("admin", Map.of("iss", provider.url())), why);
        }
        SignedJWT shared = new SignedJWT(
                new JWSHeader.Builder(JWSAlgorithm.HS256).keyID(provider.keyId).build(),
                SignedJWT.parse(token).getJWTClaimsSet());
        shared.sign(new MACSigner(provider.publicKey()));
        assertRefused(shared.serialize(), why);
        assertRefused(new PlainJWT(shared.getJWTClaimsSet()).serialize(), why);
        for (String header : List.of("null", "[]", "{}", "{\"alg\": null}", "{\"alg\": \"RS256\", \"kid\": 1}")) {
            assertRefused(Base64URL.encode(header.getBytes(UTF_8)) + token.substring(token.indexOf('.')), why);
        }
        assertRefused("x.y.z", why);
        assertRefused("an-opaque-token", "no JWT");
    }

    @Test
    void aLateClockIsAllowedFor() {
        long expiry = Instant.now().getEpochSecond() - 2;
        assertThat(issuer.verify(provider.token("admin", Map.of("exp", expiry))).expires())
                .isEqualTo(Instant.ofEpochSecond(expiry + 30));
    }

    @Test
    void withNoKeysAtAllTheAnswerIs503UntilTheProviderIsBack() {
        provider.down = true;
        assertUnavailable(issuer, token);
        provider.down = false;
        provider.keysDown = true;
        for (int i = 0; i < 4; i++) {
            assertUnavailable(issuer, token);
        }
        assertThat(log.lines).hasSize(5).allMatch(line -> line.startsWith("The identity provider did not answer"));
        provider.keysDown = false;
        await().atMost(PATIENCE).ignoreExceptions().until(() -> issuer.verify(token) != null);
    }

    @Test
    void theKeysAreKeptWhileTheProviderIsDown() {
        provider.cacheControl = "max-age=1";
        assertThat(issuer.verify(token)).isNotNull();
        provider.keysDown = true;
        await().atMost(PATIENCE).until(() -> issuer.verify(token) == null || provider.keyRequests.get() > 1);
        assertThat(issuer.verify(token)).isNotNull();
        provider.rotate();
        assertUnavailable(issuer, provider.token("admin", Map.of()));
    }

    @Test
    void aKeyThatIsWithdrawnIsDroppedWhenTheProviderSaidItWouldBe() {
        provider.cacheControl = "public, max-age=1";
        assertThat(issuer.verify(token)).isNotNull();
        provider.rotate();
        await().atMost(PATIENCE).until(() -> issuer.verify(token) == null);
    }

    @Test
    void aNewKeyIsFetchedWhenATokenNamesItAndNotForEachToken() {
        assertThat(issuer.verify(token)).isNotNull().isEqualTo(issuer.verify(token));
        assertThat(provider.keyRequests).hasValue(1);
        provider.rotate();
        assertThat(issuer.verify(provider.token("admin", Map.of()))).isNotNull();
        for (int i = 0; i < 200; i++) {
            assertThat(issuer.verify(token)).isNull();
        }
        assertThat(provider.keyRequests).hasValueLessThan(200);
    }

    @Test
    void anIssuerWithNoAudienceIsRefused() {
        Given open = new Given(
                Optional.of(provider.url()), Optional.empty(), Optional.empty(), "openid", false, "roles", "sub");
        assertThatThrownBy(() -> new Issuer(open, new RefusalLog())).hasMessageContaining("COUNTERMATCH_OIDC_AUDIENCE");
    }
}
