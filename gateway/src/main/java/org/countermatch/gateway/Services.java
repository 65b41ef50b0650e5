package org.countermatch.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.quarkus.runtime.Startup;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.Response;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpConnectTimeoutException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.countermatch.web.Paging;
import org.countermatch.web.Problem;
import org.countermatch.web.ServiceCredential;
import org.eclipse.microprofile.config.inject.ConfigProperty;
import org.jspecify.annotations.Nullable;

/** Calls the inner services with the gateway's own credential. Bodies pass through as streams, in both directions. */
@Startup
@ApplicationScoped
class Services {
    private static final Duration CONNECTING = Duration.ofSeconds(5);
    private static final Duration QUICK = Duration.ofSeconds(10);
    private static final Duration READING = Duration.ofMinutes(5);
    /** A large upload takes what it takes. This only frees the thread where a replica has vanished. */
    private static final Duration WRITING = Duration.ofHours(6);

    private final HttpClient client = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(CONNECTING)
            .build();
    private final Map<Service, Replicas> replicas;
    private final String credential;
    private final ObjectMapper mapper;

    /** Each service has one address, or one for each replica where no balancer stands before them. */
    Services(
            @ConfigProperty(name = "countermatch.cohort-url") List<String> cohort,
            @ConfigProperty(name = "countermatch.sampler-url") List<String> sampler,
            @ConfigProperty(name = "countermatch.fitter-url") List<String> fitter,
            @ConfigProperty(name = "countermatch.service-token") String token,
            ObjectMapper mapper) {
        replicas = Map.of(
                Service.COHORT,
                new Replicas(cohort, client),
                Service.SAMPLER,
                new Replicas(sampler, client),
                Service.FITTER,
                new Replicas(fitter, client));
        credential = "Bearer " + token;
        this.mapper = mapper;
    }

    static String path(String study) {
        return "/api/v1/studies/" + URLEncoder.encode(study, UTF_8).replace("+", "%20");
    }

    /** Passes a request on. */
    Response forward(
            Service service,
            String method,
            String pathAndQuery,
            Map<String, String> headers,
            @Nullable InputStream body) {
        HttpRequest.Builder request = HttpRequest.newBuilder()
                .method(
                        method,
                        body == null
                                ? HttpRequest.BodyPublishers.noBody()
                                : HttpRequest.BodyPublishers.ofInputStream(() -> body));
        headers.forEach(request::header);
        HttpResponse<InputStream> answer = send(
                service,
                pathAndQuery,
                request.timeout(body == null ? READING : WRITING),
                HttpResponse.BodyHandlers.ofInputStream());
        Response.ResponseBuilder response = Response.status(answer.statusCode()).entity(answer.body());
        for (String header :
                List.of(HttpHeaders.CONTENT_TYPE, HttpHeaders.ETAG, Paging.REVISION, ServiceCredential.COUNTS)) {
            answer.headers().firstValue(header).ifPresent(value -> response.header(header, value));
        }
        return response.header(HttpHeaders.CACHE_CONTROL, "no-store").build();
    }

    /** What one service knows of a study. */
    JsonNode standing(Service service, String study) {
        return read(service, path(study));
    }

    /** A refusal, such as a 404, is thrown as the gateway's own. */
    JsonNode read(Service service, String path) {
        HttpResponse<byte[]> answer =
                send(service, path, HttpRequest.newBuilder().timeout(QUICK), HttpResponse.BodyHandlers.ofByteArray());
        if (answer.statusCode() != 200) {
            throw new WebApplicationException(Response.status(answer.statusCode())
                    .type(Problem.MEDIA_TYPE)
                    .entity(answer.body())
                    .build());
        }
        try {
            return mapper.readTree(answer.body());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Another replica is tried only if no connection was made, when none of the body has been read. */
    private <T> HttpResponse<T> send(
            Service service, String path, HttpRequest.Builder request, HttpResponse.BodyHandler<T> handler) {

        request.header(HttpHeaders.AUTHORIZATION, credential);
        for (String replica : requireNonNull(replicas.get(service)).inOrder()) {
            try {
                HttpResponse<T> answer =
                        client.send(request.uri(URI.create(replica + path)).build(), handler);
                if (answer.statusCode() == Response.Status.UNAUTHORIZED.getStatusCode()) {
                    throw Problem.of(
                                    Response.Status.BAD_GATEWAY, service.title() + " refused the gateway's credential.")
                            .toException();
                }
                return answer;
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                break;
            } catch (IOException e) {
                if (!(e instanceof ConnectException || e instanceof HttpConnectTimeoutException)) {
                    break;
                }
            }
        }
        throw unavailable(service);
    }

    private static WebApplicationException unavailable(Service service) {
        return Problem.of(
                        Response.Status.SERVICE_UNAVAILABLE,
                        service.title() + " did not answer. It is safe to send the request again.")
                .toException();
    }
}
