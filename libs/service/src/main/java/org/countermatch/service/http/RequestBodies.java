package org.countermatch.service.http;

import io.quarkus.runtime.configuration.MemorySize;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.HttpVersion;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.Priorities;
import jakarta.ws.rs.container.ContainerResponseContext;
import jakarta.ws.rs.container.ResourceInfo;
import jakarta.ws.rs.core.Response;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.stream.Stream;
import org.countermatch.io.Spool;
import org.eclipse.microprofile.config.inject.ConfigProperty;
import org.jboss.resteasy.reactive.RestForm;
import org.jboss.resteasy.reactive.server.ServerRequestFilter;
import org.jboss.resteasy.reactive.server.ServerResponseFilter;
import org.jboss.resteasy.reactive.server.spi.ResteasyReactiveContainerRequestContext;

/** Stores a body in a file before its route starts, so that a slow sender holds no thread, no memory and no study's lock. */
public class RequestBodies {
    private final long mostBytes;
    private final Duration patience;

    RequestBodies(
            @ConfigProperty(name = "countermatch.max-body") MemorySize mostBytes,
            @ConfigProperty(name = "countermatch.idle-upload-seconds") long idleSeconds) {
        this.mostBytes = mostBytes.asLongValue();
        patience = Duration.ofSeconds(idleSeconds);
    }

    /** It comes after every filter that can refuse the request. */
    @ServerRequestFilter(priority = 2 * Priorities.USER)
    public Uni<Void> store(ResteasyReactiveContainerRequestContext request, ResourceInfo route, RoutingContext http) {
        if (Stream.of(route.getResourceMethod().getParameters())
                .noneMatch(each -> each.getType() == RequestBody.class || each.isAnnotationPresent(RestForm.class))) {
            return Uni.createFrom().voidItem();
        }
        try {
            Spool spool = new Spool();
            request.getServerRequestContext().registerCompletionCallback(failure -> close(spool));
            request.setEntityStream(new RequestBody.Stored(spool));
            return Uni.createFrom()
                    .completionStage(new Reception(http.request(), spool.rewrite(), mostBytes, patience)
                            .start()
                            .toCompletionStage());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The rest of an idle upload could still come, and would be taken for the next request. */
    @ServerResponseFilter
    @SuppressWarnings("FutureReturnValueIgnored") // nothing follows the closing
    public void dropIdle(ContainerResponseContext response, RoutingContext http) {
        if (response.getStatus() == Response.Status.REQUEST_TIMEOUT.getStatusCode()
                && http.request().version() != HttpVersion.HTTP_2) {
            response.getHeaders().putSingle("Connection", "close");
            http.addBodyEndHandler(sent -> http.request().connection().close());
        }
    }

    private static void close(Spool spool) {
        try {
            spool.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
