package org.countermatch.gateway.proxy;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.smallrye.mutiny.Uni;
import io.vertx.core.Future;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import io.vertx.httpproxy.Body;
import io.vertx.httpproxy.ProxyResponse;
import jakarta.annotation.PreDestroy;
import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.io.IOException;
import java.net.URLEncoder;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.countermatch.core.InvalidInputException;
import org.countermatch.gateway.access.Caller;
import org.countermatch.gateway.access.CurrentCaller;
import org.countermatch.gateway.access.Role;
import org.countermatch.io.Limits;
import org.countermatch.io.Source;
import org.countermatch.io.json.Documents;
import org.countermatch.service.http.Paging;
import org.countermatch.service.http.Problem;
import org.countermatch.service.http.RequestBody;
import org.countermatch.service.http.ServiceCredential;
import org.jspecify.annotations.Nullable;

/** Passes the current request on to an inner service. */
@RequestScoped
public class Forwarder {
    /** No study can have this id, so a service answers for it as for one that has not arrived. */
    private static final String NOWHERE = "-";

    private static final Duration CATCHING_UP = Duration.ofSeconds(30);

    private final Services services;
    private final HttpServerRequest request;
    private final Caller caller;
    private final Exchange exchange;

    Forwarder(Services services, RoutingContext http, CurrentCaller caller) {
        this.services = services;
        this.caller = caller.get();
        request = http.request();
        exchange = new Exchange(services, request);
    }

    @PreDestroy
    void close() {
        exchange.close();
    }

    /** Without its body. */
    public Uni<Response> forward(Service service) {
        return forward(service, Map.of());
    }

    public Uni<Response> forward(Service service, Map<String, String> more) {
        return answer(send(service, target(), more, null));
    }

    public Uni<Response> upload(Service service) {
        return upload(service, Map.of());
    }

    public Uni<Response> upload(Service service, Map<String, String> more) {
        return answer(send(service, target(), more, exchange.body()));
    }

    /** The new revision has to be above any that the others have seen, even if the cohort service has lost some. */
    public Uni<Response> rebuild(String study) {
        long seen = Stream.of(Service.SAMPLER, Service.FITTER)
                .mapToLong(service -> services.standing(service, study).revision())
                .max()
                .orElse(0);
        return answer(
                send(Service.COHORT, Services.path(study) + "/rebuild?above=" + seen + "&" + query(), Map.of(), null));
    }

    public Uni<Response> report(String study) {
        return relay(
                Service.COHORT,
                Services.path(study) + "/export?" + query(),
                Service.FITTER,
                "/api/v1/reports?" + query());
    }

    public Uni<Response> batchQuality(String study) {
        return withSets(study, "/batches/quality");
    }

    /** The request's own, which is empty if it has none. */
    private String query() {
        return target().replaceFirst("^[^?]*\\??", "");
    }

    /** Those that every request to a service has. */
    private Map<String, String> headers() {
        Map<String, String> headers =
                new HashMap<>(Map.of(ServiceCredential.CALLER, URLEncoder.encode(caller.name(), UTF_8)));
        for (String condition : List.of(HttpHeaders.IF_MATCH, HttpHeaders.IF_NONE_MATCH)) {
            Optional.ofNullable(request.getHeader(condition))
                    .ifPresent(etag -> headers.put(condition, etag.replaceAll("[^ -~]", "?")));
        }
        return headers;
    }

    /**
     * A service downstream cannot tell a study that is on its way from one that does not exist, nor from an erased one with the same id. The
     * cohort service can. While that is down, what the other has is served.
     */
    public Uni<Response> downstream(Service service, String study) {
        long first;
        Map<String, String> role =
                Map.of(ServiceCredential.WHOLE_ESTIMATES, Boolean.toString(caller.may(study, Role.ANALYST)));
        try {
            first = services.standing(Service.COHORT, study).firstRevision();
        } catch (WebApplicationException e) {
            if (e.getResponse().getStatus() < 500) {
                throw e;
            }
            return checked(send(service, target(), role, null)
                    .compose(found -> revision(found) == 0 ? Future.failedFuture(e) : Future.succeededFuture(found)));
        }
        return checked(send(service, target(), role, null)
                .compose(found -> revision(found) > 0 && revision(found) < first
                        ? send(service, target().replaceFirst("/studies/[^/]+", "/studies/" + NOWHERE), role, null)
                        : Future.succeededFuture(found)));
    }

    /** Refuses to answer for one revision with another. */
    public void checkRevision(long served) {
        String asked = request.getParam("revision");
        if (asked != null && !asked.equals(Long.toString(served))) {
            throw Problem.of(
                            Response.Status.CONFLICT,
                            "This route has only revision " + served
                                    + ". For another, get /export?revision=N and give that to `countermatch analyse`.")
                    .toException();
        }
    }

    public Uni<Response> issueBatches(String study, RequestBody body) throws IOException, InterruptedException {
        Source given = body.source("batches");
        StringJoiner query = new StringJoiner("&", "?", "");
        Optional.ofNullable(request.query()).ifPresent(own -> query.add(query()));
        if (!new String(given.head(Limits.DOCUMENT_BYTES), UTF_8).isBlank()) {
            Documents.mapping(given)
                    .forEach((key, value) -> query.add(
                            URLEncoder.encode(key, UTF_8) + "=" + URLEncoder.encode(String.valueOf(value), UTF_8)));
        }
        long revision = services.standing(Service.COHORT, study).revision();
        for (Instant deadline = Instant.now().plus(CATCHING_UP);
                services.standing(Service.SAMPLER, study).revision() < revision;
                Thread.sleep(100)) {
            if (Instant.now().isAfter(deadline)) {
                throw Problem.of(
                                Response.Status.SERVICE_UNAVAILABLE,
                                "The sets are not yet those of the latest revision. Try again.")
                        .toException();
            }
        }
        return withSets(study, "/batches" + query);
    }

    private Uni<Response> withSets(String study, String route) {
        return relay(Service.SAMPLER, Services.path(study) + "/sets", Service.COHORT, Services.path(study) + route);
    }

    /** Posts what one service has to another, since no service calls another. */
    private Uni<Response> relay(Service from, String source, Service to, String target) {
        return answer(exchange.send(from, HttpMethod.GET, source, headers(), null)
                .compose(got -> exchange.send(to, HttpMethod.POST, target, headers(), got.getBody())));
    }

    private Future<ProxyResponse> send(Service service, String target, Map<String, String> more, @Nullable Body body) {
        Map<String, String> headers = headers();
        headers.putAll(more);
        // Only these have answers that come in several forms.
        if (service == Service.SAMPLER
                || request.path().matches("/api/v1/plans/?")
                || (request.method().equals(HttpMethod.GET)
                        && request.path().matches(".*/studies/[^/]+/unmeasurable/?"))) {
            Optional.ofNullable(request.getHeader(HttpHeaders.ACCEPT))
                    .ifPresent(accept -> headers.put(HttpHeaders.ACCEPT, accept));
        }
        // A file is known by its content, whatever type it claims.
        String type = Objects.requireNonNullElse(request.getHeader(HttpHeaders.CONTENT_TYPE), "");
        if (body != null) {
            headers.put(
                    HttpHeaders.CONTENT_TYPE,
                    type.startsWith("multipart/") ? type : MediaType.APPLICATION_OCTET_STREAM);
        }
        return exchange.send(service, request.method(), target, headers, body);
    }

    private Uni<Response> checked(Future<ProxyResponse> answer) {
        return answer(answer.map(found -> {
            if (found.getStatusCode() == 200) {
                checkRevision(revision(found));
            }
            return found;
        }));
    }

    private static Uni<Response> answer(Future<ProxyResponse> answer) {
        return Uni.createFrom().completionStage(answer.map(PipedAnswer::of).toCompletionStage());
    }

    private static long revision(ProxyResponse answer) {
        return Long.parseLong(Objects.requireNonNullElse(answer.headers().get(Paging.REVISION), "0"));
    }

    /** An inner service has to see the path that was authorised here, so one that could be read in two ways is refused. */
    private String target() {
        String target = request.path() + (request.query() == null ? "" : "?" + request.query());
        if (!target.matches("(?:[\\w.~!$&'()*+,=:@/?-]|%(?!00)\\p{XDigit}{2})*+")
                || Pattern.compile("(?i)//|/(\\.|%2e){1,2}(/|$)")
                        .matcher(request.path())
                        .find()) {
            throw new InvalidInputException(
                    "the address has a character that must be percent-encoded, a NUL, or an empty or dotted segment");
        }
        return target;
    }
}
