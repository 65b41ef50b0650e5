package org.countermatch.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.Response;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.countermatch.web.Paging;
import org.countermatch.web.Problem;
import org.eclipse.microprofile.config.inject.ConfigProperty;
import org.jspecify.annotations.Nullable;

/** Calls the inner services with the gateway's own credential. Bodies pass through as streams, in both directions. */
@ApplicationScoped
class Services {
    private static final Duration CONNECTING = Duration.ofSeconds(5);
    private static final Duration QUICK = Duration.ofSeconds(10);
    private static final Duration READING = Duration.ofMinutes(5);

    private final HttpClient client = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(CONNECTING)
            .build();
    private final Map<Service, String> addresses;
    private final String credential;
    private final ObjectMapper mapper;

    Services(
            @ConfigProperty(name = "countermatch.cohort-url") String cohort,
            @ConfigProperty(name = "countermatch.sampler-url") String sampler,
            @ConfigProperty(name = "countermatch.fitter-url") String fitter,
            @ConfigProperty(name = "countermatch.service-token") String token,
            ObjectMapper mapper) {
        addresses = Map.of(Service.COHORT, cohort, Service.SAMPLER, sampler, Service.FITTER, fitter);
        credential = "Bearer " + token;
        this.mapper = mapper;
    }

    /** Passes a request on under the same path. A write has no time limit, since a large upload takes what it takes. */
    Response forward(Service service, String method, String pathAndQuery, String accept, @Nullable InputStream body) {
        HttpRequest.Builder request = request(service, pathAndQuery)
                .header(HttpHeaders.ACCEPT, accept)
                .method(
                        method,
                        body == null
                                ? HttpRequest.BodyPublishers.noBody()
                                : HttpRequest.BodyPublishers.ofInputStream(() -> body));
        HttpResponse<InputStream> answer = send(
                service, body == null ? request.timeout(READING) : request, HttpResponse.BodyHandlers.ofInputStream());
        Response.ResponseBuilder response = Response.status(answer.statusCode()).entity(answer.body());
        for (String header : List.of(HttpHeaders.CONTENT_TYPE, Paging.REVISION)) {
            answer.headers().firstValue(header).ifPresent(value -> response.header(header, value));
        }
        return response.header(HttpHeaders.CACHE_CONTROL, "no-store").build();
    }

    /** What one service knows of a study. Its refusal, such as a 404, is thrown as the gateway's own. */
    JsonNode standing(Service service, String study) {
        String path = "/api/v1/studies/" + URLEncoder.encode(study, UTF_8).replace("+", "%20");
        HttpResponse<byte[]> answer =
                send(service, request(service, path).timeout(QUICK), HttpResponse.BodyHandlers.ofByteArray());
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

    private HttpRequest.Builder request(Service service, String pathAndQuery) {
        return HttpRequest.newBuilder(URI.create(addresses.get(service) + pathAndQuery))
                .header(HttpHeaders.AUTHORIZATION, credential);
    }

    private <T> HttpResponse<T> send(
            Service service, HttpRequest.Builder request, HttpResponse.BodyHandler<T> handler) {
        try {
            HttpResponse<T> answer = client.send(request.build(), handler);
            if (answer.statusCode() == Response.Status.UNAUTHORIZED.getStatusCode()) {
                throw Problem.of(Response.Status.BAD_GATEWAY, service.title() + " refused the gateway's credential.")
                        .toException();
            }
            return answer;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw unavailable(service);
        } catch (IOException e) {
            throw unavailable(service);
        }
    }

    private static WebApplicationException unavailable(Service service) {
        return Problem.of(
                        Response.Status.SERVICE_UNAVAILABLE,
                        service.title() + " did not answer. It is safe to send the request again.")
                .toException();
    }
}
