package org.countermatch.sources.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jose.jwk.gen.ECKeyGenerator;
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator;
import com.nimbusds.jose.jwk.source.ImmutableJWKSet;
import com.nimbusds.jose.proc.BadJOSEException;
import com.nimbusds.jose.proc.DefaultJOSEObjectTypeVerifier;
import com.nimbusds.jose.proc.JWSVerificationKeySelector;
import com.nimbusds.jose.proc.SecurityContext;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.proc.DefaultJWTClaimsVerifier;
import com.nimbusds.jwt.proc.DefaultJWTProcessor;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URLDecoder;
import java.text.ParseException;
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

/** A FHIR server on loopback with nothing but $export. It is slow, it throttles, its tokens and links lapse, and its files break off. */
public final class BulkServer implements AutoCloseable {
    private static final int LINES_IN_A_FILE = 2000;
    private static final int USES_OF_A_TOKEN = 7;

    public final List<String> kickOffs = new CopyOnWriteArrayList<>();
    /** What a client did that the protocol forbids. */
    public final List<String> faults = new CopyOnWriteArrayList<>();

    public final AtomicInteger released = new AtomicInteger();
    /** Unless it is set, the server answers each request at the first try. */
    public volatile boolean troublesome = true;

    public volatile boolean failsInPart;
    public volatile boolean filesNeedToken = true;
    public volatile boolean refusesTypes;
    public volatile boolean listsDeletions = true;
    /** While it is set no export is done, and each request for one's status counts among the waits. */
    public volatile boolean working;

    public final AtomicInteger waits = new AtomicInteger();
    /** One that a token has to be asked for with, if any. Without it a token is refused, or has no rights. */
    public volatile String onlyScope;

    public volatile boolean refusesOtherScopes;

    private final HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    private final JWK key;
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

    /** The key that a client needs. */
    public enum Login {
        RSA,
        ELLIPTIC,
        NONE
    }

    public BulkServer(Login login) throws Exception {
        key = switch (login) {
            case RSA -> new RSAKeyGenerator(2048).keyID("one").generate();
            case ELLIPTIC -> new ECKeyGenerator(Curve.P_384).keyID("one").generate();
            case NONE -> null;
        };
        server.createContext("/", exchange -> {
            try (exchange) {
                serve(exchange);
            }
        });
        server.start();
    }

    public String url() {
        return "http://127.0.0.1:" + server.getAddress().getPort() + "/fhir";
    }

    /** An RSA key is given as PEM, and the other kind as a JWK. */
    public Map<String, String> credentials() throws JOSEException {
        return Map.of(
                "COUNTERMATCH_FHIR_CLIENT_ID",
                "study",
                "COUNTERMATCH_FHIR_KEY_ID",
                "one",
                "COUNTERMATCH_FHIR_KEY",
                key instanceof RSAKey rsa
                        ? "-----BEGIN PRIVATE KEY-----\n"
                                + Base64.getMimeEncoder()
                                        .encodeToString(rsa.toPrivateKey().getEncoded())
                                + "\n-----END PRIVATE KEY-----"
                        : key.toJSONString());
    }

    public static String bleed(int patient) {
        return "{\"resourceType\":\"Condition\",\"id\":\"%d\",\"subject\":{\"reference\":\"Patient/%1$d\"},\"code\":{\"coding\":[{\"code\":\"K25\"}]},\"onsetDateTime\":\"2010-01-01\"}"
                .formatted(patient);
    }

    /** Their ids count from 0. */
    public void putPatients(int count) {
        for (int id = 0; id < count; id++) {
            put("{\"resourceType\":\"Patient\",\"id\":\"" + id + "\",\"birthDate\":\"1930-01-01\"}");
        }
    }

    public synchronized void put(String json) {
        JsonNode resource = Json.read(json, JsonNode.class);
        resources.put(
                resource.get("resourceType").asText() + "/" + resource.get("id").asText(),
                new Version(now.plusSeconds(1), json));
    }

    /** A write that the last export missed, though its time is before that export's. */
    public synchronized void putBeforeTheLastStamp(String json, Duration by) {
        now = now.minus(by);
        put(json);
        now = now.plus(by);
    }

    public synchronized void delete(String reference) {
        resources.put(reference, new Version(now.plusSeconds(1), null));
    }

    @Override
    public void close() {
        server.stop(0);
    }

    private synchronized void serve(HttpExchange exchange) throws IOException {
        String path = exchange.getRequestURI().getPath().substring("/fhir/".length());
        String token = exchange.getRequestHeaders().getFirst("Authorization");
        boolean open = key == null || (path.startsWith("file/") && !filesNeedToken);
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
            JWTClaimsSet claims = verified(form.get("client_assertion"));
            if (!assertions.add(claims.getJWTID())
                    || claims.getExpirationTime()
                            .toInstant()
                            .isAfter(Instant.now().plus(Duration.ofMinutes(5)))
                    || !"client_credentials".equals(form.get("grant_type"))
                    || !"urn:ietf:params:oauth:client-assertion-type:jwt-bearer"
                            .equals(form.get("client_assertion_type"))
                    || !"application/x-www-form-urlencoded"
                            .equals(exchange.getRequestHeaders().getFirst("Content-Type"))) {
                faults.add("an assertion came twice, for too long, for another grant or in another form");
            }
            String token = UUID.randomUUID().toString();
            if (onlyScope != null && !List.of(form.get("scope").split(" ")).contains(onlyScope)) {
                send(
                        exchange,
                        refusesOtherScopes ? 400 : 200,
                        Json.write(
                                refusesOtherScopes
                                        ? Map.of("error", "invalid_scope")
                                        : Map.of("token_type", "bearer", "access_token", token, "scope", "")));
                return;
            }
            tokens.put("Bearer " + token, USES_OF_A_TOKEN);
            send(exchange, 200, Json.write(Map.of("token_type", "bearer", "access_token", token, "expires_in", 300)));
        } catch (ParseException | BadJOSEException | JOSEException e) {
            send(exchange, 400, "{\"error\": \"invalid_client\"}");
        }
    }

    private JWTClaimsSet verified(String assertion) throws ParseException, BadJOSEException, JOSEException {
        DefaultJWTProcessor<SecurityContext> processor = new DefaultJWTProcessor<>();
        processor.setJWSTypeVerifier(new DefaultJOSEObjectTypeVerifier<>(JOSEObjectType.JWT));
        processor.setJWSKeySelector(new JWSVerificationKeySelector<>(
                Set.of(JWSAlgorithm.RS384, JWSAlgorithm.ES384), new ImmutableJWKSet<>(new JWKSet(key.toPublicJWK()))));
        processor.setJWTClaimsSetVerifier(new DefaultJWTClaimsVerifier<>(
                url() + "/token",
                new JWTClaimsSet.Builder().issuer("study").subject("study").build(),
                Set.of("exp", "jti")));
        return processor.process(assertion, null);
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
        switch (troublesome ? polls++ : -1) {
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
        if (troublesome && ++downloads == 1) {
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
