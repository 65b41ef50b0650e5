package org.countermatch.sources.fhir;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSSigner;
import com.nimbusds.jose.crypto.ECDSASigner;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jose.jwk.AsymmetricJWK;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jwt.SignedJWT;
import com.nimbusds.oauth2.sdk.ClientCredentialsGrant;
import com.nimbusds.oauth2.sdk.Scope;
import com.nimbusds.oauth2.sdk.TokenRequest;
import com.nimbusds.oauth2.sdk.auth.JWTAuthenticationClaimsSet;
import com.nimbusds.oauth2.sdk.auth.PrivateKeyJWT;
import com.nimbusds.oauth2.sdk.id.Audience;
import com.nimbusds.oauth2.sdk.id.ClientID;
import com.nimbusds.oauth2.sdk.id.JWTID;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.interfaces.ECPrivateKey;
import java.security.spec.PKCS8EncodedKeySpec;
import java.text.ParseException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Date;
import java.util.List;
import java.util.Map;
import org.countermatch.core.InvalidInputException;
import org.jspecify.annotations.Nullable;

/** Who we are to a server under SMART Backend Services: a client's id, and the key with which it signs. The scope is null unless the user gives it. */
record BackendClient(
        String id,
        JWSSigner signer,
        JWSHeader header,
        @Nullable String scope) {
    static final String ID = "COUNTERMATCH_FHIR_CLIENT_ID";
    static final String KEY = "COUNTERMATCH_FHIR_KEY";
    static final String KEY_ID = "COUNTERMATCH_FHIR_KEY_ID";

    private static final Duration VALID = Duration.ofMinutes(4);

    /** Null where no client is named, for a server that is open. The key is PKCS #8 in PEM, a JWK or a set of those; or a file with one. */
    static @Nullable BackendClient of(Map<String, String> environment) throws IOException {
        String id = environment.getOrDefault(ID, "");
        String text = environment.getOrDefault(KEY, "").strip();
        if (id.isEmpty() != text.isEmpty()) {
            throw new InvalidInputException("set both " + ID + " and " + KEY + ", or neither");
        }
        if (id.isEmpty()) {
            return null;
        }
        String keyId = environment.get(KEY_ID);
        JWSSigner signer;
        try {
            text = text.startsWith("{") || text.startsWith("-----")
                    ? text
                    : Files.readString(Path.of(text)).strip();
            if (text.startsWith("{")) {
                JWK key = chosen(text, keyId);
                keyId = keyId == null ? key.getKeyID() : keyId;
                signer = signer(((AsymmetricJWK) key).toPrivateKey());
            } else {
                signer = signer(pem(text));
            }
        } catch (ParseException | JOSEException | GeneralSecurityException | IllegalArgumentException | IOException e) {
            // The cause could quote the key.
            throw unusable();
        }
        JWSAlgorithm algorithm = signer instanceof RSASSASigner ? JWSAlgorithm.RS384 : JWSAlgorithm.ES384;
        if (!signer.supportedJWSAlgorithms().contains(algorithm)) {
            throw unusable();
        }
        if (keyId == null) {
            throw new InvalidInputException("set " + KEY_ID + " to the id under which the server knows the key");
        }
        // SMART asks for the type, which the assertions that Nimbus signs by itself lack.
        JWSHeader header = new JWSHeader.Builder(algorithm)
                .keyID(keyId)
                .type(JOSEObjectType.JWT)
                .build();
        return new BackendClient(id, signer, header, environment.get("COUNTERMATCH_FHIR_SCOPE"));
    }

    /** The scopes to ask for, one after another. Oracle's servers take no wildcard, and a client of SMART's second version has .rs for .read. */
    List<String> scopes(List<String> supported) {
        if (scope != null) {
            return List.of(scope);
        }
        List<String> scopes = new ArrayList<>();
        for (String right : List.of(".read", ".rs")) {
            List<String> each = Resources.TYPES.stream()
                    .map(type -> "system/" + type + right)
                    .toList();
            List<String> offered = each.stream().filter(supported::contains).toList();
            if (offered.isEmpty() || supported.contains("system/*" + right)) {
                scopes.add("system/*" + right);
            }
            scopes.add(String.join(" ", offered.isEmpty() ? each : offered));
        }
        return scopes;
    }

    /** The body of a request for a token. Each is signed anew, since a server refuses an assertion that it has seen. */
    String form(URI tokenEndpoint, String asked) {
        JWTAuthenticationClaimsSet claims = new JWTAuthenticationClaimsSet(
                new ClientID(id),
                new Audience(tokenEndpoint).toSingleAudienceList(),
                Date.from(Instant.now().plus(VALID)),
                null,
                null,
                new JWTID());
        SignedJWT assertion = new SignedJWT(header, claims.toJWTClaimsSet());
        try {
            assertion.sign(signer);
        } catch (JOSEException e) {
            throw unusable();
        }
        return new TokenRequest(
                        tokenEndpoint, new PrivateKeyJWT(assertion), new ClientCredentialsGrant(), Scope.parse(asked))
                .toHTTPRequest()
                .getBody();
    }

    @Override
    public String toString() {
        return id;
    }

    /** The first private key that has this id, or none. */
    private static JWK chosen(String json, @Nullable String keyId) throws ParseException {
        return (json.contains("\"keys\"") ? JWKSet.parse(json).getKeys() : List.of(JWK.parse(json)))
                .stream()
                        .filter(key -> key instanceof AsymmetricJWK && key.isPrivate())
                        .filter(key -> keyId == null || key.getKeyID() == null || keyId.equals(key.getKeyID()))
                        .findFirst()
                        .orElseThrow(BackendClient::unusable);
    }

    private static JWSSigner signer(PrivateKey key) throws JOSEException {
        return key instanceof ECPrivateKey elliptic ? new ECDSASigner(elliptic) : new RSASSASigner(key);
    }

    private static PrivateKey pem(String text) throws GeneralSecurityException {
        PKCS8EncodedKeySpec encoded =
                new PKCS8EncodedKeySpec(Base64.getMimeDecoder().decode(text.replaceAll("-----[A-Z ]+-----", "")));
        try {
            return KeyFactory.getInstance("RSA").generatePrivate(encoded);
        } catch (GeneralSecurityException notRsa) {
            return KeyFactory.getInstance("EC").generatePrivate(encoded);
        }
    }

    private static InvalidInputException unusable() {
        return new InvalidInputException(
                KEY
                        + " must be, or name a file with, a private RSA or P-384 key: a JWK, or PEM that starts with BEGIN PRIVATE KEY");
    }
}
