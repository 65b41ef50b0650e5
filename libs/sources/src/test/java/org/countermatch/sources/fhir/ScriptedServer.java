package org.countermatch.sources.fhir;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import javax.net.ssl.SSLContext;

/** A server on loopback that answers as a test says, and notes what it is asked. */
final class ScriptedServer implements AutoCloseable {
    /** Each is an address, and then any credentials that came with it. */
    final List<String> requests = new CopyOnWriteArrayList<>();

    private final HttpServer server;

    ScriptedServer() throws IOException {
        this(HttpServer.create());
    }

    private ScriptedServer(HttpServer server) throws IOException {
        this.server = server;
        server.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.start();
    }

    static ScriptedServer withTls(SSLContext tls) throws IOException {
        HttpsServer server = HttpsServer.create();
        server.setHttpsConfigurator(new HttpsConfigurator(tls));
        return new ScriptedServer(server);
    }

    URI at(String path) {
        return URI.create((server instanceof HttpsServer ? "https" : "http") + "://127.0.0.1:"
                + server.getAddress().getPort() + path);
    }

    /** The answers come in turn, and the last again and again. */
    URI on(String path, HttpHandler... answers) {
        AtomicInteger turn = new AtomicInteger();
        server.createContext(path, exchange -> {
            String credentials = exchange.getRequestHeaders().getFirst("Authorization");
            requests.add(exchange.getRequestURI() + (credentials == null ? "" : " " + credentials));
            answers[Math.min(turn.getAndIncrement(), answers.length - 1)].handle(exchange);
        });
        return at(path);
    }

    /** The headers are names and values in turn. In the body, single quotes stand for double ones. */
    static HttpHandler answer(int status, String body, String... headers) {
        return (HttpExchange exchange) -> {
            try (exchange) {
                for (int i = 0; i < headers.length; i += 2) {
                    exchange.getResponseHeaders().add(headers[i], headers[i + 1]);
                }
                byte[] bytes = body.replace('\'', '"').getBytes(UTF_8);
                exchange.sendResponseHeaders(status, bytes.length == 0 ? -1 : bytes.length);
                exchange.getResponseBody().write(bytes);
            }
        };
    }

    static HttpHandler redirect(Object to) {
        return answer(307, "", "Location", to.toString());
    }

    @Override
    public void close() {
        server.stop(0);
    }
}
