package org.countermatch.gateway.proxy;

import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.httpproxy.Body;
import io.vertx.httpproxy.ProxyRequest;
import io.vertx.httpproxy.ProxyResponse;
import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.core.Response;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.countermatch.service.http.Reception;
import org.jspecify.annotations.Nullable;

/** What passes between one caller's request and the inner services. Bodies are piped in both directions, and no thread waits for them. */
final class Exchange {
    private static final Duration READING = Duration.ofMinutes(5);

    /** A large upload takes what it takes. This only ends the request where a replica has vanished. */
    private static final Duration WRITING = Duration.ofHours(6);

    private final Services services;
    private final HttpServerRequest request;
    private final List<HttpClientRequest> opened = new CopyOnWriteArrayList<>();

    Exchange(Services services, HttpServerRequest request) {
        this.services = services;
        this.request = request;
    }

    /** The caller's own. */
    Body body() {
        Reception.invite(request);
        String length = request.getHeader(HttpHeaders.CONTENT_LENGTH);
        return Body.body(request, length == null ? -1 : Long.parseLong(length));
    }

    /** The service gets these headers, and none of the caller's. If it refuses, that is the failure. */
    Future<ProxyResponse> send(
            Service service, HttpMethod method, String target, Map<String, String> headers, @Nullable Body body) {
        return services.open(service, method, target, method.equals(HttpMethod.GET) ? READING : WRITING)
                .compose(upstream -> {
                    opened.add(upstream.exceptionHandler(failsTheAnswerToo -> {}));
                    ProxyRequest proxy = ProxyRequest.reverseProxy(request)
                            .setMethod(method)
                            .setURI(upstream.getURI())
                            .setBody(body);
                    proxy.headers().setAll(headers);
                    if (body != null && body.length() < 0) {
                        // The proxy sends in chunks only what it takes to have come in chunks.
                        request.headers().set(HttpHeaders.TRANSFER_ENCODING, HttpHeaders.CHUNKED);
                    }
                    Future<ProxyResponse> answer = proxy.send(upstream);
                    // A write that has arrived whole goes on without its caller, and the audit log needs its answer.
                    request.response().exceptionHandler(gone -> {});
                    return answer.compose(head -> head.getStatusCode() < Response.Status.BAD_REQUEST.getStatusCode()
                            ? Future.succeededFuture(head)
                            : upstream.response()
                                    .compose(Exchange::whole)
                                    .compose(problem -> Future.failedFuture(
                                            Services.refusal(service, head.getStatusCode(), problem))));
                })
                .recover(failure -> Future.failedFuture(
                        failure instanceof WebApplicationException
                                ? failure
                                : request.response().closed()
                                        ? Reception.CUT_OFF.toException()
                                        : Services.unavailable(service)));
    }

    /** The body is asked for before the answer flows again, so that none of it passes unheard. */
    private static Future<Buffer> whole(HttpClientResponse paused) {
        Future<Buffer> body = paused.body();
        paused.resume();
        return body;
    }

    /** Lets go of whatever was not sent or read to its end. */
    void close() {
        opened.forEach(upstream -> upstream.connection().close());
    }
}
