package org.countermatch.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.countermatch.service.http.Paging;

/** Stands for an inner service. It has every study at revision 5, unless a test gives a path another answer. */
final class StandIn implements AutoCloseable {
    /** Drops the connection, as a service does that dies. */
    static final HttpHandler DYING = HttpExchange::close;

    private final HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    private final Map<String, HttpHandler> answers = new ConcurrentHashMap<>();
    private final List<Received> received = new CopyOnWriteArrayList<>();

    record Received(String method, String target, Headers headers, int port, String body) {}

    /** In the standing, ID stands for the study's. */
    StandIn(String standing) throws IOException {
        server.createContext("/", exchange -> {
            received.add(new Received(
                    exchange.getRequestMethod(),
                    exchange.getRequestURI().toString(),
                    exchange.getRequestHeaders(),
                    exchange.getRemoteAddress().getPort(),
                    new String(exchange.getRequestBody().readAllBytes(), UTF_8)));
            String path = exchange.getRequestURI().getPath().replaceFirst("^/api/v1/studies/?", "");
            answers.getOrDefault(path, answer(200, path.contains("/") ? "{}" : standing.replace("ID", path)))
                    .handle(exchange);
        });
        server.start();
    }

    String url() {
        return "http://127.0.0.1:" + server.getAddress().getPort();
    }

    /** The path is what follows /api/v1/studies/. */
    void on(String path, HttpHandler answer) {
        answers.put(path, answer);
    }

    /** The requests whose address has this text. */
    List<Received> received(String text) {
        return received.stream()
                .filter(request -> request.target().contains(text))
                .toList();
    }

    /** The headers are names and values in turn. In the body, single quotes stand for double ones. */
    static HttpHandler answer(int status, String body, String... headers) {
        return exchange -> {
            try (exchange) {
                exchange.getResponseHeaders().set("Content-Type", "application/json");
                exchange.getResponseHeaders().set(Paging.REVISION, "5");
                for (int i = 0; i < headers.length; i += 2) {
                    exchange.getResponseHeaders().set(headers[i], headers[i + 1]);
                }
                byte[] bytes = body.replace('\'', '"').getBytes(UTF_8);
                exchange.sendResponseHeaders(status, bytes.length);
                exchange.getResponseBody().write(bytes);
            }
        };
    }

    @Override
    public void close() {
        server.stop(0);
    }
}
