package org.countermatch.service.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quarkus.vertx.http.ManagementInterface;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.Response;
import java.security.MessageDigest;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.eclipse.microprofile.config.inject.ConfigProperty;

/** Metrics tell when data arrives, and so need a token: the services' own, or one that opens nothing else. */
@Singleton
public class MetricsAccess {
    private final List<byte[]> accepted;

    MetricsAccess(
            @ConfigProperty(name = "countermatch.service-token") String service,
            @ConfigProperty(name = "countermatch.metrics-token") Optional<String> scraper) {
        accepted = Stream.concat(Stream.of(service), scraper.stream())
                .map(token -> ("Bearer " + token.strip()).getBytes(UTF_8))
                .toList();
    }

    void guard(@Observes Router router) {
        router.route("/q/metrics*").order(Integer.MIN_VALUE).handler(this::check);
    }

    void guardOwnPort(@Observes ManagementInterface management) {
        guard(management.router());
    }

    @SuppressWarnings("FutureReturnValueIgnored") // nothing follows a refusal
    private void check(RoutingContext context) {
        byte[] given = Objects.toString(context.request().getHeader(HttpHeaders.AUTHORIZATION), "")
                .getBytes(UTF_8);
        if (accepted.stream().anyMatch(token -> MessageDigest.isEqual(token, given))) {
            context.next();
        } else {
            context.response()
                    .setStatusCode(Response.Status.UNAUTHORIZED.getStatusCode())
                    .putHeader(HttpHeaders.WWW_AUTHENTICATE, "Bearer")
                    .end();
        }
    }
}
