package org.countermatch.sources.fhir;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.nimbusds.jose.crypto.ECDSAVerifier;
import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.jwk.ECKey;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.gen.ECKeyGenerator;
import com.nimbusds.jose.jwk.gen.OctetSequenceKeyGenerator;
import com.nimbusds.jwt.SignedJWT;
import com.nimbusds.oauth2.sdk.auth.PrivateKeyJWT;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BackendClientTest {
    private static ECKey key(Curve curve, String id) throws Exception {
        return new ECKeyGenerator(curve).keyID(id).generate();
    }

    private static String pem(ECKey key) throws Exception {
        return "-----BEGIN PRIVATE KEY-----\n"
                + Base64.getMimeEncoder().encodeToString(key.toPrivateKey().getEncoded())
                + "\n-----END PRIVATE KEY-----\n";
    }

    @Test
    void theNamedPrivateKeySignsWhetherItComesInASetOrAsPem(@TempDir Path folder) throws Exception {
        ECKey wanted = key(Curve.P_384, "two");
        String set = new JWKSet(List.of(key(Curve.P_384, "one"), wanted.toPublicJWK(), wanted)).toString(false);
        for (String given : List.of(
                set, Files.writeString(folder.resolve("key.pem"), pem(wanted)).toString())) {
            BackendClient client = BackendClient.of(
                    Map.of(BackendClient.ID, "study", BackendClient.KEY, given, BackendClient.KEY_ID, "two"));
            SignedJWT assertion = PrivateKeyJWT.parse(
                            client.form(URI.create("https://ward.invalid/token"), "system/*.read"))
                    .getClientAssertion();
            assertThat(assertion.verify(new ECDSAVerifier(wanted.toPublicJWK())))
                    .isTrue();
            assertThat(assertion.getHeader().toJSONObject())
                    .isEqualTo(Map.of("alg", "ES384", "kid", "two", "typ", "JWT"));
        }
    }

    @Test
    void aKeyThatCannotSignIsRefusedWithoutBeingQuoted() throws Exception {
        for (String given : List.of(
                key(Curve.P_384, "one").toPublicJWK().toJSONString(),
                key(Curve.P_256, "one").toJSONString(),
                new OctetSequenceKeyGenerator(256).keyID("one").generate().toJSONString(),
                "{\"d\": \"secret\"",
                "-----BEGIN RSA PRIVATE KEY-----\nsecret",
                "no-such-file")) {
            assertThatThrownBy(() -> BackendClient.of(Map.of(BackendClient.ID, "study", BackendClient.KEY, given)))
                    .hasMessageContaining("a private RSA or P-384 key")
                    .hasMessageNotContaining("secret")
                    .hasNoCause();
        }
        String nameless = pem(key(Curve.P_384, null));
        assertThatThrownBy(() -> BackendClient.of(Map.of(BackendClient.ID, "study", BackendClient.KEY, nameless)))
                .hasMessageContaining("set COUNTERMATCH_FHIR_KEY_ID");
    }
}
