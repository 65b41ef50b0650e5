package org.countermatch.gateway.proxy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quarkus.runtime.Startup;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.PoolOptions;
import io.vertx.core.http.RequestOptions;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.Response;
import java.io.IOException;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.countermatch.service.http.Problem;
import org.eclipse.microprofile.config.inject.ConfigProperty;

/**
 * Calls the inner services with the gateway's own credential. What the gateway reads for itself goes the same way as what it passes on, and not
 * through a REST client, which would need the choice of a replica and the wording of failures a second time.
 */
@Startup
@ApplicationScoped
public class Services {
    private static final Duration CONNECTING = Duration.ofSeconds(5);
    private static final Duration QUICK = Duration.ofSeconds(10);

    /** Far above what the limits on callers allow, so that no request waits for another's connection. */
    private static final int MOST_CONNECTIONS = 20_000;

    private final HttpClient client;
    private final Map<Service, Replicas> replicas;
    private final String credential;
    private final ObjectMapper mapper;

    record Listed(List<ObjectNode> studies) {}

    /** Each service has one address, or one for each replica where no balancer stands before them. */
    Services(
            @ConfigProperty(name = "countermatch.cohort-url") List<String> cohort,
            @ConfigProperty(name = "countermatch.sampler-url") List<String> sampler,
            @ConfigProperty(name = "countermatch.fitter-url") List<String> fitter,
            @ConfigProperty(name = "countermatch.service-token") String token,
            ObjectMapper mapper,
            Vertx vertx) {
        client = vertx.createHttpClient(
                new HttpClientOptions().setConnectTimeout((int) CONNECTING.toMillis()),
                new PoolOptions().setHttp1MaxSize(MOST_CONNECTIONS));
        replicas = Map.of(
                Service.COHORT,
                new Replicas(cohort, client, vertx),
                Service.SAMPLER,
                new Replicas(sampler, client, vertx),
                Service.FITTER,
                new Replicas(fitter, client, vertx));
        credential = "Bearer " + token;
        this.mapper = mapper;
    }

    static String path(String study) {
        return "/api/v1/studies/" + URLEncoder.encode(study, UTF_8).replace("+", "%20");
    }

    /**
     * A request that is connected and has yet to be sent. Another replica is tried only here, when none of a body has been read.
     *
     * @param patience for the start of the answer
     */
    Future<HttpClientRequest> open(Service service, HttpMethod method, String target, Duration patience) {
        Future<HttpClientRequest> request = Future.failedFuture("no replica");
        for (String replica : requireNonNull(replicas.get(service)).inOrder()) {
            request = request.recover(unreachable -> client.request(new RequestOptions()
                    .setMethod(method)
                    .setAbsoluteURI(replica + target)
                    .setIdleTimeout(patience.toMillis())
                    .putHeader(HttpHeaders.AUTHORIZATION, credential)));
        }
        return request.map(Services::usedOnce);
    }

    /**
     * The proxy closes the connection of a request whose caller has gone, even once that has been lent to another, so none is used twice.
     * It is we who close it: if the service did, a quick answer to an upload could be lost between the body's last byte and its end.
     */
    @SuppressWarnings("FutureReturnValueIgnored") // nothing follows the closing
    private static HttpClientRequest usedOnce(HttpClientRequest request) {
        request.connection().shutdown(1, TimeUnit.DAYS);
        return request;
    }

    public ServiceStanding standing(Service service, String study) {
        return read(service, path(study), ServiceStanding.class);
    }

    /** A study as the cohort service has it. The gateway adds to it, and passes on the keys that it does not know. */
    public ObjectNode study(String study) {
        return read(Service.COHORT, path(study), ObjectNode.class);
    }

    public List<ObjectNode> studies() {
        return read(Service.COHORT, "/api/v1/studies", Listed.class).studies();
    }

    /** A refusal, such as a 404, is thrown as the gateway's own. */
    private <T> T read(Service service, String path, Class<T> type) {
        try {
            Map.Entry<Integer, Buffer> answer = open(service, HttpMethod.GET, path, QUICK)
                    .compose(Services::whole)
                    .toCompletionStage()
                    .toCompletableFuture()
                    .get(QUICK.plus(CONNECTING).toSeconds(), TimeUnit.SECONDS);
            if (answer.getKey() != Response.Status.OK.getStatusCode()) {
                throw refusal(service, answer.getKey(), answer.getValue());
            }
            return mapper.readValue(answer.getValue().getBytes(), type);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw unavailable(service);
        } catch (ExecutionException | TimeoutException | IOException e) {
            throw unavailable(service);
        }
    }

    /** The body is asked for before the request goes out. A quick answer would otherwise have passed before this thread listens. */
    private static Future<Map.Entry<Integer, Buffer>> whole(HttpClientRequest request) {
        Future<Map.Entry<Integer, Buffer>> answer = request.response()
                .compose(response -> response.body().map(body -> Map.entry(response.statusCode(), body)));
        return request.end().compose(sent -> answer);
    }

    /** A service's problem document as the gateway's own. */
    static WebApplicationException refusal(Service service, int status, Buffer problem) {
        return status == Response.Status.UNAUTHORIZED.getStatusCode()
                ? Problem.of(Response.Status.BAD_GATEWAY, service.title() + " refused the gateway's credential.")
                        .toException()
                : new WebApplicationException(Response.status(status)
                        .type(Problem.MEDIA_TYPE)
                        .header(HttpHeaders.CACHE_CONTROL, "no-store")
                        .entity(problem.getBytes())
                        .build());
    }

    static WebApplicationException unavailable(Service service) {
        return Problem.of(
                        Response.Status.SERVICE_UNAVAILABLE,
                        service.title() + " did not answer. It is safe to send the request again.")
                .toException();
    }
}
