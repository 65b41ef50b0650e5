package org.countermatch.gateway.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URLDecoder;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.MessageDigest;
import java.security.Signature;
import java.security.interfaces.RSAPublicKey;
import java.time.Instant;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.io.json.Json;

/** An OpenID Connect provider that signs anyone in as an analyst, if the client names the audience and its origin, and proves its PKCE challenge. The first token has to be renewed at once. */
public final class LocalIssuer implements AutoCloseable {
    public static final String AUDIENCE = "countermatch";

    /** As the value of a claim, it has a token lack that claim. */
    public static final String LEFT_OUT = "left out";

    /** Making one is slow, so all providers start with the same. */
    private static final KeyPair FIRST = newKeys();

    private static final KeyPair SECOND = newKeys();

    public final AtomicInteger keyRequests = new AtomicInteger();
    public volatile boolean down;
    public volatile boolean keysDown;
    public volatile String cacheControl = "no-cache";
    public volatile String nameEnding = "";
    public volatile String keyId = "1";

    private final HttpServer server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    private volatile KeyPair keys = FIRST;
    private volatile String challenge;

    public LocalIssuer() throws IOException, GeneralSecurityException {
        server.createContext(
                "/.well-known/openid-configuration",
                call -> answer(
                        call,
                        200,
                        Map.of(
                                "issuer", url() + nameEnding,
                                "subject_types_supported", List.of("public"),
                                "jwks_uri", url() + "/keys",
                                "authorization_endpoint", url() + "/authorize",
                                "token_endpoint", url() + "/token")));
        server.createContext("/keys", call -> {
            keyRequests.incrementAndGet();
            call.getResponseHeaders().add("Cache-Control", cacheControl);
            RSAPublicKey key = (RSAPublicKey) keys.getPublic();
            answer(
                    call,
                    keysDown ? 503 : 200,
                    Map.of(
                            "keys",
                            List.of(Map.of(
                                    "kty",
                                    "RSA",
                                    "kid",
                                    keyId,
                                    "n",
                                    base64(key.getModulus().toByteArray()),
                                    "e",
                                    base64(key.getPublicExponent().toByteArray())))));
        });
        server.createContext("/authorize", call -> {
            Map<String, String> query = form(call.getRequestURI().getRawQuery());
            challenge = AUDIENCE.equals(query.get("audience")) ? query.get("code_challenge") : null;
            call.getResponseHeaders()
                    .add("Location", query.get("redirect_uri") + "?code=granted&state=" + query.get("state"));
            answer(call, 302, Map.of());
        });
        MessageDigest sha256 = MessageDigest.getInstance("SHA-256");
        server.createContext("/token", call -> {
            Map<String, String> form = form(new String(call.getRequestBody().readAllBytes(), UTF_8));
            if ("renewable".equals(form.get("refresh_token"))) {
                answer(call, 200, Map.of("token_type", "Bearer", "access_token", token("analyst", Map.of())));
                return;
            }
            boolean proven = "granted".equals(form.get("code"))
                    && call.getRequestHeaders().containsKey("Origin")
                    && base64(sha256.digest(form.get("code_verifier").getBytes(UTF_8)))
                            .equals(challenge);
            answer(
                    call,
                    proven ? 200 : 400,
                    proven
                            ? Map.of(
                                    "token_type",
                                    "Bearer",
                                    "access_token",
                                    token("analyst", Map.of("exp", 1)),
                                    "refresh_token",
                                    "renewable")
                            : Map.of("error", "invalid_grant", "error_description", "It is not known."));
        });
        server.start();
    }

    /** Withdraws its key, and signs with another. */
    public void rotate() {
        keys = SECOND;
        keyId = "2";
    }

    public byte[] publicKey() {
        return keys.getPublic().getEncoded();
    }

    public String url() {
        return "http://127.0.0.1:" + server.getAddress().getPort();
    }

    /** A good token with one role, but for the claims that are given. */
    public String token(String role, Map<String, Object> changed) {
        Map<String, Object> claims = new HashMap<>(Map.of(
                "iss",
                url() + nameEnding,
                "aud",
                AUDIENCE,
                "sub",
                "user-" + role,
                "exp",
                Instant.now().getEpochSecond() + 3600,
                "roles",
                List.of(role)));
        claims.putAll(changed);
        claims.values().removeIf(LEFT_OUT::equals);
        String signed = base64(Json.write(Map.of("alg", "RS256", "typ", "at+jwt", "kid", keyId))
                        .getBytes(UTF_8)) + "." + base64(Json.write(claims).getBytes(UTF_8));
        try {
            Signature signature = Signature.getInstance("SHA256withRSA");
            signature.initSign(keys.getPrivate());
            signature.update(signed.getBytes(UTF_8));
            return signed + "." + base64(signature.sign());
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    @Override
    public void close() {
        server.stop(0);
    }

    private static KeyPair newKeys() {
        try {
            KeyPairGenerator generator = KeyPairGenerator.getInstance("RSA");
            generator.initialize(2048);
            return generator.generateKeyPair();
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    private static String base64(byte[] bytes) {
        return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
    }

    private static Map<String, String> form(String encoded) {
        return Stream.of(encoded.split("&"))
                .map(field -> field.split("=", 2))
                .collect(Collectors.toMap(field -> field[0], field -> URLDecoder.decode(field[1], UTF_8)));
    }

    private void answer(HttpExchange call, int status, Object body) throws IOException {
        byte[] bytes = (down ? "<html>" : Json.write(body)).getBytes(UTF_8);
        call.getResponseHeaders().add("Content-Type", down ? "text/html" : "application/json");
        call.sendResponseHeaders(down ? 503 : status, bytes.length);
        call.getResponseBody().write(bytes);
        call.close();
    }
}
