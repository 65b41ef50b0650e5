package org.countermatch.gateway;

import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.equalTo;

import io.quarkus.test.common.QuarkusTestResourceLifecycleManager;
import io.restassured.RestAssured;
import io.restassured.response.Response;
import io.restassured.specification.RequestSpecification;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.countermatch.gateway.testing.LocalIssuer;
import org.countermatch.io.json.Json;

/** What the one gateway of these tests has around it: an identity provider, and a stand-in for each service. */
public final class Surroundings implements QuarkusTestResourceLifecycleManager {
    static final List<String> ROLES = List.of("registry", "lab", "assay", "analyst", "viewer", "admin");
    static final String SERVICE_TOKEN = "the-token-of-the-services";

    /** The cohort service's standing. The study with its id was erased at revision 2, and made anew. */
    static final String STUDY = """
            {'id': 'ID', 'revision': 5, 'firstRevision': 3, 'etag': 'tag', 'completeThrough': null, 'counts': {'people': 400, 'cases': 31},
             'flow': [{'name': 'all'}], 'warnings': ['Of the cohort.'], 'study': {'id': 'ID', 'name': 'Miners', 'seed': 7, 'design': {}, 'models': {}}}""";

    static final String SAMPLE = """
            {'revision': 5, 'replacedControls': 2, 'fault': null, 'summary':
             {'people': 399, 'sets': 30, 'measured': 10, 'toMeasure': 80, 'response': [{'stratum': 'low'}], 'warnings': ['Of the sample.']}}""";

    static LocalIssuer issuer;
    static StandIn cohort;
    static StandIn sampler;
    static StandIn fitter;

    /** A second replica of the fitter, which is down: its port is held, and refuses connections. */
    private final Socket down = new Socket();

    @Override
    public Map<String, String> start() {
        try {
            issuer = new LocalIssuer();
            cohort = new StandIn(STUDY);
            sampler = new StandIn(SAMPLE);
            fitter = new StandIn("{'revision': 5, 'fault': null, 'unpublished': []}");
            down.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
        } catch (IOException | GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
        cohort.on(
                "",
                StandIn.answer(
                        200, "{'studies': [" + STUDY.replace("ID", "one") + ", " + STUDY.replace("ID", "two") + "]}"));
        Map<String, Object> tokens = new HashMap<>();
        ROLES.forEach(role -> tokens.put(role, Map.of("token", staticToken(role), "roles", List.of(role + ":own"))));
        tokens.put("other", Map.of("token", staticToken("other"), "roles", List.of("admin:other")));
        tokens.put(
                "expired",
                Map.of("token", staticToken("expired"), "roles", List.of("admin"), "expires", "2020-01-01T00:00:00Z"));
        return Map.ofEntries(
                Map.entry("countermatch.cohort-url", cohort.url()),
                Map.entry("countermatch.sampler-url", sampler.url()),
                Map.entry("countermatch.fitter-url", "http://127.0.0.1:" + down.getLocalPort() + "," + fitter.url()),
                Map.entry("countermatch.service-token", SERVICE_TOKEN),
                Map.entry("countermatch.tokens", Json.write(tokens)),
                // A burst is then enough for one request to each route.
                Map.entry("countermatch.requests-per-second", "12"),
                Map.entry("countermatch.oidc.issuer", issuer.url()),
                Map.entry("countermatch.oidc.audience", LocalIssuer.AUDIENCE),
                Map.entry("countermatch.oidc.client-id", "dashboard"),
                Map.entry("countermatch.oidc.send-origin", "true"));
    }

    @Override
    public void stop() {
        issuer.close();
        List.of(cohort, sampler, fitter).forEach(StandIn::close);
        try {
            down.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static String staticToken(String name) {
        return "a-token-of-the-test-for-" + name;
    }

    /** Of a new caller, whose rate no other test has used up. */
    static String token(String grant) {
        return issuer.token(grant, Map.of("sub", UUID.randomUUID().toString()));
    }

    static RequestSpecification with(String token) {
        RequestSpecification request = RestAssured.given().urlEncodingEnabled(false);
        return token == null ? request : request.header("Authorization", "Bearer " + token);
    }

    /** For the paths under /api/v1/studies. */
    static RequestSpecification as(String grant) {
        return with(token(grant)).basePath("/api/v1/studies");
    }

    /** Sends the head of a request as it is written, from one of the loopback addresses. The caller closes the connection. */
    static Socket send(String from, String line, String... headers) throws IOException {
        Socket socket = new Socket("127.0.0.1", RestAssured.port, InetAddress.getByName(from), 0);
        socket.setSoTimeout(60_000);
        String head = line + " HTTP/1.1\r\nHost: localhost\r\n" + String.join("\r\n", headers)
                + (headers.length == 0 ? "\r\n" : "\r\n\r\n");
        socket.getOutputStream().write(head.getBytes(StandardCharsets.UTF_8));
        return socket;
    }

    /** The status of the answer on a connection, which is then closed. */
    static int status(Socket socket) throws IOException {
        try (socket) {
            return Integer.parseInt(
                    new String(socket.getInputStream().readNBytes(12), StandardCharsets.UTF_8).substring(9));
        }
    }

    static void assertProblem(Response response, int status, String detail) {
        response.then()
                .statusCode(status)
                .contentType("application/problem+json")
                .body("status", equalTo(status))
                .body("detail", containsString(detail));
    }
}
