package org.countermatch.sources.fhir;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.countermatch.sources.fhir.ScriptedServer.answer;
import static org.countermatch.sources.fhir.ScriptedServer.redirect;

import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.jwk.gen.ECKeyGenerator;
import com.sun.net.httpserver.HttpHandler;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.security.KeyStore;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Collections;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Stream;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.countermatch.io.Spool;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BulkHttpTest {
    private static final Patience HASTY = new Patience(Duration.ofMillis(1), Duration.ofMinutes(1));
    private static final HttpHandler DONE = answer(200, "{'done': true}");

    @AutoClose
    private final ScriptedServer server = new ScriptedServer();

    @AutoClose
    private final ScriptedServer other = new ScriptedServer();

    private final Instant deadline = Instant.now().plus(Duration.ofMinutes(10));

    BulkHttpTest() throws IOException {}

    private static HttpHandler token(String value) {
        return answer(200, "{'token_type': 'bearer', 'access_token': '" + value + "'}");
    }

    private BulkHttp open() {
        return new BulkHttp("ward", server.at(""), null, HASTY);
    }

    private static BulkHttp signedIn(ScriptedServer at, HttpHandler... tokens) throws Exception {
        at.on("/.well-known/smart-configuration", answer(200, "{'token_endpoint': '/token'}"));
        at.on("/token", tokens);
        return new BulkHttp("ward", at.at(""), client(), HASTY);
    }

    private static BackendClient client() throws Exception {
        String key = new ECKeyGenerator(Curve.P_384).keyID("one").generate().toJSONString();
        return BackendClient.of(Map.of(BackendClient.ID, "study", BackendClient.KEY, key));
    }

    private BulkHttp.Answer get(BulkHttp http, URI address) {
        return http.send(BulkHttp.Call.forJson("GET", address, true), deadline);
    }

    private String download(BulkHttp http, URI address) throws IOException {
        try (Spool into = new Spool()) {
            assertThat(http.send(new BulkHttp.Call("GET", address, Map.of(), false, null, into), deadline)
                            .status())
                    .isEqualTo(200);
            return new String(into.open().readAllBytes(), UTF_8);
        }
    }

    @Test
    void aTokenFollowsARedirectOnItsOwnServerAndToNoOther() throws Exception {
        BulkHttp http = signedIn(server, token("first"));
        other.on("/store", answer(503, ""), DONE);
        server.on("/moved", redirect(other.at("/store//a%2Fb?signature=c%2Bd")));
        assertThat(get(http, server.on("/file", redirect("moved"))).body().has("done"))
                .isTrue();
        assertThat(server.requests).endsWith("/file Bearer first", "/moved Bearer first");
        assertThat(other.requests).hasSize(2).containsOnly("/store//a%2Fb?signature=c%2Bd");
    }

    @Test
    void anAssertionFollowsNoRedirect() throws Exception {
        BulkHttp http = signedIn(server, redirect(other.on("/token", token("foreign"))));
        assertThatThrownBy(() -> get(http, server.on("/file", DONE)))
                .hasMessage("ward: the request for a token got the status 307");
        assertThat(other.requests).isEmpty();
    }

    @Test
    void aTokenThatIsRefusedIsRenewedOnce() throws Exception {
        BulkHttp http = signedIn(server, token("first"), token("second"), token("third"));
        assertThat(get(http, server.on("/lapsing", answer(401, ""), DONE)).status())
                .isEqualTo(200);
        assertThat(get(http, server.on("/closed", answer(401, ""))).status()).isEqualTo(401);
        assertThat(server.requests)
                .filteredOn(request -> request.contains("Bearer"))
                .containsExactly(
                        "/lapsing Bearer first",
                        "/lapsing Bearer second",
                        "/closed Bearer second",
                        "/closed Bearer third");
    }

    @ParameterizedTest
    @ValueSource(strings = {"<html>", "{}", "{'token_type': 'bearer', 'access_token': 'a\\r\\nb'}"})
    void anAnswerWithNoUsableTokenIsToldSo(String body) throws Exception {
        BulkHttp http = signedIn(server, answer(200, body));
        assertThatThrownBy(() -> get(http, server.on("/file", DONE))).hasMessageContaining("gave no bearer token");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            503 | ""                                 | 7
            408 | ""                                 | 7
            400 | {'issue': [{'code': 'throttled'}]} | 7
            500 | ""                                 | 1
            404 | ""                                 | 1
            """)
    void onlyAPassingFailureIsTriedAgainAndNotForEver(int status, String body, int tries) {
        assertThat(get(open(), server.on("/status", answer(status, body))).status())
                .isEqualTo(status);
        assertThat(server.requests).hasSize(tries);
    }

    @Test
    void beingToldToSlowDownIsNoFailure() {
        HttpHandler[] answers = Stream.concat(
                        Collections.nCopies(20, answer(429, "", "Retry-After", "0")).stream(), Stream.of(DONE))
                .toArray(HttpHandler[]::new);
        assertThat(get(open(), server.on("/status", answers)).status()).isEqualTo(200);
    }

    @Test
    void aServerIsNotAskedAgainBeforeTheTimeThatItNames() {
        URI busy = server.on("/status", answer(503, "", "Retry-After", "1800"), DONE);
        assertThatThrownBy(() -> get(open(), busy)).hasMessage("ward: the export did not end in time");
        assertThat(server.requests).hasSize(1);
    }

    @Test
    void aWaitIsWhatTheServerAsksWithinBoundsOrElseDoubles() {
        Patience usual = Patience.USUAL;
        assertThat(Stream.of("90", "0", "999999", "soon")
                        .map(asked -> usual.next(asked, 2).toMillis()))
                .containsExactly(90_000L, 250L, 3_600_000L, 1000L);
        assertThat(usual.next(null, 100)).hasMinutes(1);
        String date = DateTimeFormatter.RFC_1123_DATE_TIME.format(
                ZonedDateTime.now(ZoneOffset.UTC).plusMinutes(30));
        assertThat(usual.next(date, 0)).isBetween(Duration.ofMinutes(20), Duration.ofMinutes(30));
    }

    @Test
    void aFileThatBreaksOffIsFetchedAgainByANewLink() throws Exception {
        URI lapsing = other.on(
                "/first",
                exchange -> {
                    exchange.sendResponseHeaders(200, 1000);
                    exchange.getResponseBody().write("the start of a longer file".getBytes(UTF_8));
                    exchange.getResponseBody().flush();
                    exchange.getResponseBody().close();
                },
                answer(403, ""));
        URI file = server.on("/file", redirect(lapsing), redirect(other.on("/second", answer(200, "whole"))));
        assertThat(download(open(), file)).isEqualTo("whole");
    }

    @Test
    void aBodyThatStallsIsGivenUp() {
        URI file = server.on("/file", exchange -> {
            exchange.sendResponseHeaders(200, 1000);
            exchange.getResponseBody().write('{');
            exchange.getResponseBody().flush();
        });
        BulkHttp http =
                new BulkHttp("ward", server.at(""), null, new Patience(Duration.ofMillis(1), Duration.ofMillis(50)));
        assertThatThrownBy(() -> download(http, file))
                .hasMessage("ward: 127.0.0.1 does not answer in full (SocketTimeoutException)");
    }

    @Test
    void redirectsWithoutEndAreGivenUp() {
        URI circle = server.on("/circle", redirect("/circle"));
        assertThatThrownBy(() -> get(open(), circle)).hasMessage("ward: 127.0.0.1 redirects more than 5 times");
    }

    /** The proxy is the only server that is reached: it answers for the name itself. */
    @Test
    void javasProxyIsUsedAndCredentialsGoOverPlainHttpOnlyToLoopback() throws Exception {
        Properties before = (Properties) System.getProperties().clone();
        System.setProperty("http.proxyHost", "127.0.0.1");
        System.setProperty("http.proxyPort", Integer.toString(other.at("").getPort()));
        System.setProperty("http.nonProxyHosts", "");
        try {
            other.on("/", DONE);
            assertThat(get(open(), server.at("/status")).status()).isEqualTo(200);
            assertThat(other.requests).containsExactly(server.at("/status").toString());

            URI remote = URI.create("http://ward.invalid/fhir");
            BulkHttp http = new BulkHttp("ward", remote, client(), HASTY);
            assertThatThrownBy(() -> get(http, remote)).hasMessage("ward: credentials are sent only over HTTPS");
            assertThatThrownBy(() -> http.send(
                            new BulkHttp.Call("POST", remote, Map.of(), false, () -> "signed", null), deadline))
                    .hasMessage("ward: credentials are sent only over HTTPS");
            assertThat(other.requests).hasSize(1);
        } finally {
            System.setProperties(before);
        }
    }

    @Test
    void aServerIsTrustedOnlyIfJavaTrustsItAndMayNotLeadToPlainHttp(@TempDir Path folder) throws Exception {
        SSLContext tls = selfSigned(folder.resolve("keys.p12"));
        SSLContext before = SSLContext.getDefault();
        try (ScriptedServer secure = ScriptedServer.withTls(tls)) {
            BulkHttp http = signedIn(secure, token("first"));
            URI status = secure.on("/status", DONE);
            assertThatThrownBy(() -> get(http, status)).hasMessageContaining("SSLHandshakeException");
            assertThat(secure.requests).isEmpty();

            SSLContext.setDefault(tls);
            assertThat(get(http, status).status()).isEqualTo(200);
            URI downgrading = secure.on("/file", redirect(other.on("/plain", DONE)));
            assertThatThrownBy(() -> get(http, downgrading)).hasMessageContaining("not HTTPS");
            assertThat(other.requests).isEmpty();
        } finally {
            SSLContext.setDefault(before);
        }
    }

    /** It has a certificate for 127.0.0.1, and trusts that alone. */
    private static SSLContext selfSigned(Path file) throws Exception {
        String password = "of-the-test";
        Process keytool = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "keytool")
                                .toString(),
                        "-genkeypair",
                        "-keyalg",
                        "EC",
                        "-dname",
                        "CN=ward",
                        "-ext",
                        "san=ip:127.0.0.1",
                        "-keystore",
                        file.toString(),
                        "-storepass",
                        password)
                .start();
        assertThat(keytool.waitFor()).isZero();
        KeyStore store = KeyStore.getInstance(file.toFile(), password.toCharArray());
        KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
        keys.init(store, password.toCharArray());
        TrustManagerFactory trusted = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        trusted.init(store);
        SSLContext tls = SSLContext.getInstance("TLS");
        tls.init(keys.getKeyManagers(), trusted.getTrustManagers(), null);
        return tls;
    }
}
