package org.countermatch.gateway.proxy;

import static java.util.Objects.requireNonNull;

import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.httpproxy.ProxyResponse;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.MultivaluedMap;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.ext.Provider;
import java.io.OutputStream;
import java.lang.annotation.Annotation;
import java.lang.reflect.Type;
import java.util.List;
import org.countermatch.service.http.Paging;
import org.countermatch.service.http.ServiceCredential;
import org.jboss.resteasy.reactive.server.core.ResteasyReactiveRequestContext;
import org.jboss.resteasy.reactive.server.spi.ResteasyReactiveResourceInfo;
import org.jboss.resteasy.reactive.server.spi.ServerMessageBodyWriter;
import org.jboss.resteasy.reactive.server.spi.ServerRequestContext;

/** A service's answer as a route's own, so that the gateway's filters see its status and headers before its body goes out. */
public record PipedAnswer(ProxyResponse answer) {
    private static final List<String> HEADERS = List.of(
            HttpHeaders.CONTENT_TYPE,
            HttpHeaders.CONTENT_DISPOSITION,
            HttpHeaders.ETAG,
            Paging.REVISION,
            ServiceCredential.COUNTS);

    static Response of(ProxyResponse answer) {
        Response.ResponseBuilder response = Response.status(answer.getStatusCode())
                .entity(answer.getBody().length() == 0 ? null : new PipedAnswer(answer))
                .header(HttpHeaders.CACHE_CONTROL, "no-store");
        HEADERS.forEach(name -> response.header(name, answer.headers().get(name)));
        answer.headers().clear();
        return response.build();
    }

    /** Holds the request open, on no thread, until the body has passed. */
    @Provider
    public static class Writer implements ServerMessageBodyWriter<PipedAnswer> {
        @Override
        public boolean isWriteable(Class<?> type, Type generic, ResteasyReactiveResourceInfo route, MediaType media) {
            return true;
        }

        @Override
        public boolean isWriteable(Class<?> type, Type generic, Annotation[] annotations, MediaType media) {
            return true;
        }

        @Override
        @SuppressWarnings("FutureReturnValueIgnored") // the request is resumed however it ends
        public void writeResponse(PipedAnswer piped, Type generic, ServerRequestContext context) {
            ResteasyReactiveRequestContext request = (ResteasyReactiveRequestContext) context;
            request.suspend();
            HttpServerResponse response =
                    piped.answer.request().proxiedRequest().response();
            requireNonNull(Vertx.currentContext())
                    // Sending throws if the service has gone meanwhile.
                    .runOnContext(now -> Future.succeededFuture(piped.answer)
                            .compose(ProxyResponse::send)
                            .onFailure(broken -> response.reset())
                            .onComplete(over -> request.resume()));
        }

        @Override
        public void writeTo(
                PipedAnswer piped,
                Class<?> type,
                Type generic,
                Annotation[] annotations,
                MediaType media,
                MultivaluedMap<String, Object> headers,
                OutputStream out) {
            throw new UnsupportedOperationException("only an interceptor of writers leads here, and there is none");
        }
    }
}
