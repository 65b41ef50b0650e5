package org.countermatch.system;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URLDecoder;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.countermatch.io.json.Json;
import org.jose4j.jwa.AlgorithmConstraints;
import org.jose4j.jwk.EcJwkGenerator;
import org.jose4j.jwk.JsonWebKey;
import org.jose4j.jwk.PublicJsonWebKey;
import org.jose4j.jwk.RsaJwkGenerator;
import org.jose4j.jwt.JwtClaims;
import org.jose4j.jwt.consumer.InvalidJwtException;
import org.jose4j.jwt.consumer.JwtConsumerBuilder;
import org.jose4j.keys.EllipticCurves;

/** A FHIR server on loopback with nothing but $export. It is slow, it throttles, its tokens and links lapse, and its files break off. */
final class BulkServer implements AutoCloseable {
    private static final int LINES_IN_A_FILE = 2000;
    private static final int USES_OF_A_TOKEN = 7;

    final List<String> kickOffs = new CopyOnWriteArrayList<>();
    /** What a client did that the protocol forbids. */
    final List<String> faults = new CopyOnWriteArrayList<>();

    final AtomicInteger released = new AtomicInteger();
    volatile boolean failsInPart;
    volatile boolean filesNeedToken = true;
    volatile boolean refusesTypes;
    volatile boolean listsDeletions = true;
    /** While it is set no export is done, and each request for one's status counts among the waits. */
    volatile boolean working;

    final AtomicInteger waits = new AtomicInteger();
    /** One that a token has to be asked for with, if any. Without it a token is refused, or has no rights. */
    volatile String onlyScope;

    volatile boolean refusesOtherScopes;

    private final HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    private final PublicJsonWebKey key;
    /** By type and id. One that is deleted has no JSON. */
    private final Map<String, Version> resources = new LinkedHashMap<>();

    private final Set<String> assertions = new HashSet<>();
    private final Map<String, Integer> tokens = new HashMap<>();
    private final List<String> files = new ArrayList<>();
    private Instant now = Instant.parse("2020-01-01T00:00:00Z");
    private Map<String, Object> manifest;
    private int polls;
    private int downloads;

    private record Version(Instant changed, String json) {}

    BulkServer(boolean rsa) throws Exception {
        key = rsa ? RsaJwkGenerator.generateJwk(2048) : EcJwkGenerator.generateJwk(EllipticCurves.P384);
        key.setKeyId("one");
        server.createContext("/", exchange -> {
            try (exchange) {
                serve(exchange);
            }
        });
        server.start();
    }

    String url() {
        return "http://127.0.0.1:" + server.getAddress().getPort() + "/fhir";
    }

    /** An RSA key is given as PEM, and the other kind as a JWK. */
    Map<String, String> credentials() {
        return Map.of(
                "COUNTERMATCH_FHIR_CLIENT_ID",
                "study",
                "COUNTERMATCH_FHIR_KEY_ID",
                "one",
                "COUNTERMATCH_FHIR_KEY",
                key.getKeyType().equals("RSA")
                        ? "-----BEGIN PRIVATE KEY-----\n"
                                + Base64.getMimeEncoder()
                                        .encodeToString(key.getPrivateKey().getEncoded())
                                + "\n-----END PRIVATE KEY-----"
                        : key.toJson(JsonWebKey.OutputControlLevel.INCLUDE_PRIVATE));
    }

    synchronized void put(String json) {
        JsonNode resource = Json.read(json, JsonNode.class);
        resources.put(
                resource.get("resourceType").asText() + "/" + resource.get("id").asText(),
                new Version(now.plusSeconds(1), json));
    }

    /** A write that the last export missed, though its time is before that export's. */
    synchronized void putBeforeTheLastStamp(String json, Duration by) {
        now = now.minus(by);
        put(json);
        now = now.plus(by);
    }

    synchronized void delete(String reference) {
        resources.put(reference, new Version(now.plusSeconds(1), null));
    }

    @Override
    public void close() {
        server.stop(0);
    }

    private synchronized void serve(HttpExchange exchange) throws IOException {
        String path = exchange.getRequestURI().getPath().substring("/fhir/".length());
        String token = exchange.getRequestHeaders().getFirst("Authorization");
        boolean open = path.startsWith("file/") && !filesNeedToken;
        if (open && token != null) {
            faults.add("a token was sent for an open file");
        }
        if (path.equals(".well-known/smart-configuration")) {
            send(exchange, 200, Json.write(Map.of("token_endpoint", url() + "/token")));
        } else if (path.equals("token")) {
            token(exchange);
        } else if (!open && tokens.merge(String.valueOf(token), -1, Integer::sum) < 0) {
            send(exchange, 401, "");
        } else if (path.endsWith("$export")) {
            kickOff(exchange);
        } else if (exchange.getRequestMethod().equals("DELETE")) {
            released.incrementAndGet();
            send(exchange, 202, "");
        } else if (path.equals("status")) {
            status(exchange);
        } else {
            file(exchange, files.get(Integer.parseInt(path.substring("file/".length()))));
        }
    }

    private void token(HttpExchange exchange) throws IOException {
        Map<String, String> form =
                parameters(new String(exchange.getRequestBody().readAllBytes(), UTF_8));
        try {
            JwtClaims claims = new JwtConsumerBuilder()
                    .setVerificationKey(key.getPublicKey())
                    .setJwsAlgorithmConstraints(AlgorithmConstraints.ConstraintType.PERMIT, "RS384", "ES384")
                    .setExpectedIssuer("study")
                    .setExpectedSubject("study")
                    .setExpectedAudience(url() + "/token")
                    .setRequireExpirationTime()
                    .setMaxFutureValidityInMinutes(5)
                    .setRequireJwtId()
                    .build()
                    .processToClaims(form.get("client_assertion"));
            if (!assertions.add(claims.getClaimValueAsString("jti"))
                    || !"client_credentials".equals(form.get("grant_type"))) {
                faults.add("an assertion came twice, or for another grant");
            }
            String token = UUID.randomUUID().toString();
            if (onlyScope != null && !List.of(form.get("scope").split(" ")).contains(onlyScope)) {
                send(
                        exchange,
                        refusesOtherScopes ? 400 : 200,
                        Json.write(
                                refusesOtherScopes
                                        ? Map.of("error", "invalid_scope")
                                        : Map.of("access_token", token, "scope", "")));
                return;
            }
            tokens.put("Bearer " + token, USES_OF_A_TOKEN);
            send(exchange, 200, Json.write(Map.of("access_token", token, "expires_in", 300)));
        } catch (InvalidJwtException e) {
            send(exchange, 400, "{\"error\": \"invalid_client\"}");
        }
    }

    private void kickOff(HttpExchange exchange) throws IOException {
        Map<String, String> query = parameters(exchange.getRequestURI().getRawQuery());
        if (!"respond-async".equals(exchange.getRequestHeaders().getFirst("Prefer"))
                || (refusesTypes && query.containsKey("_type"))) {
            send(exchange, 400, "");
            return;
        }
        kickOffs.add(query.getOrDefault("_since", "whole"));
        Instant since = query.containsKey("_since")
                ? OffsetDateTime.parse(query.get("_since")).toInstant()
                : Instant.MIN;
        Map<String, List<String>> lines = new TreeMap<>();
        resources.forEach((reference, version) -> {
            if (version.changed().isAfter(since)
                    && (version.json() != null || (listsDeletions && query.containsKey("_since")))) {
                lines.computeIfAbsent(
                                version.json() == null ? "Bundle" : reference.split("/")[0],
                                absent -> new ArrayList<>())
                        .add(
                                version.json() != null
                                        ? version.json()
                                        : Json.write(Map.of(
                                                "resourceType",
                                                "Bundle",
                                                "entry",
                                                List.of(Map.of(
                                                        "request", Map.of("method", "DELETE", "url", reference))))));
            }
        });
        List<Object> deleted = entries("Bundle", Objects.requireNonNullElse(lines.remove("Bundle"), List.of()));
        now = now.plus(Duration.ofDays(1));
        manifest = new HashMap<>(Map.of(
                "transactionTime",
                now.atOffset(ZoneOffset.ofHours(2)).toString(),
                "requiresAccessToken",
                filesNeedToken,
                "deleted",
                deleted,
                "output",
                lines.entrySet().stream()
                        .flatMap(each -> entries(each.getKey(), each.getValue()).stream())
                        .toList(),
                "error",
                entries(
                        "OperationOutcome",
                        failsInPart
                                ? List.of(
                                        "{\"resourceType\":\"OperationOutcome\",\"issue\":[{\"severity\":\"error\",\"diagnostics\":\"a shard is down\"}]}")
                                : List.of())));
        manifest.remove("output", List.of());
        polls = 0;
        exchange.getResponseHeaders().add("Content-Location", url() + "/status");
        send(exchange, 202, "");
    }

    private List<Object> entries(String type, List<String> lines) {
        List<Object> entries = new ArrayList<>();
        for (int from = 0; from < lines.size(); from += LINES_IN_A_FILE) {
            List<String> part = lines.subList(from, Math.min(lines.size(), from + LINES_IN_A_FILE));
            entries.add(Map.of("type", type, "count", part.size(), "url", url() + "/file/" + files.size()));
            files.add(String.join("\n", part));
        }
        return entries;
    }

    private void status(HttpExchange exchange) throws IOException {
        if (working) {
            waits.incrementAndGet();
            send(exchange, 202, "");
            return;
        }
        exchange.getResponseHeaders()
                .add(
                        "Retry-After",
                        polls == 0
                                ? "0"
                                : DateTimeFormatter.RFC_1123_DATE_TIME.format(ZonedDateTime.now(ZoneOffset.UTC)));
        switch (polls++) {
            case 0 -> send(exchange, 202, "");
            case 1 -> send(exchange, 429, "");
            case 2 -> send(exchange, 500, "{\"issue\": [{\"severity\": \"error\", \"code\": \"transient\"}]}");
            default -> send(exchange, 200, Json.write(manifest));
        }
    }

    private void file(HttpExchange exchange, String content) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream zipped = new GZIPOutputStream(bytes)) {
            zipped.write(content.getBytes(UTF_8));
        }
        if (++downloads == 1) {
            send(exchange, 410, "");
            return;
        }
        exchange.getResponseHeaders().add("Content-Encoding", "gzip");
        exchange.sendResponseHeaders(200, bytes.size());
        exchange.getResponseBody().write(bytes.toByteArray(), 0, downloads % 4 == 2 ? bytes.size() / 2 : bytes.size());
        exchange.getResponseBody().flush();
        // A handler that throws has its connection dropped.
        exchange.getResponseBody().close();
    }

    private static void send(HttpExchange exchange, int status, String body) throws IOException {
        byte[] bytes = body.getBytes(UTF_8);
        exchange.sendResponseHeaders(status, bytes.length == 0 ? -1 : bytes.length);
        exchange.getResponseBody().write(bytes);
    }

    private static Map<String, String> parameters(String query) {
        return Stream.ofNullable(query)
                .flatMap(all -> Stream.of(all.split("&")))
                .map(pair -> pair.split("=", 2))
                .collect(Collectors.toMap(pair -> pair[0], pair -> URLDecoder.decode(pair[1], UTF_8)));
    }
}
