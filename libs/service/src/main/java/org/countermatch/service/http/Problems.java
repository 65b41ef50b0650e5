package org.countermatch.service.http;

import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.infrastructure.Infrastructure;
import jakarta.enterprise.inject.spi.CDI;
import jakarta.ws.rs.ClientErrorException;
import jakarta.ws.rs.NotAcceptableException;
import jakarta.ws.rs.NotAllowedException;
import jakarta.ws.rs.NotSupportedException;
import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Response;
import java.util.Objects;
import org.countermatch.core.DatabaseFailure;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Redacted;
import org.countermatch.core.RefusalException;
import org.jboss.resteasy.reactive.server.ServerExceptionMapper;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Answers every failure with a problem document. */
public class Problems {
    private static final Logger LOG = LoggerFactory.getLogger(Problems.class);

    @ServerExceptionMapper
    public Response invalid(InvalidInputException cause) {
        return Problem.of(cause).toResponse();
    }

    @ServerExceptionMapper
    public Response unmet(RefusalException cause) {
        return Problem.of(cause).toResponse();
    }

    /** These come before a route is known, and so before the token has been looked at. That may wait for an identity provider. */
    @ServerExceptionMapper({NotSupportedException.class, NotAcceptableException.class, NotAllowedException.class})
    public Uni<Response> unrouted(ClientErrorException cause, ContainerRequestContext request) {
        return Uni.createFrom()
                .item(() -> Objects.requireNonNullElseGet(
                        CDI.current().select(Admission.class).get().check(request), () -> refused(cause)))
                .runSubscriptionOn(Infrastructure.getDefaultWorkerPool())
                .onFailure(WebApplicationException.class)
                .recoverWithItem(this::refused);
    }

    @ServerExceptionMapper
    public Response refused(WebApplicationException cause) {
        Response response = cause.getResponse();
        return response.hasEntity()
                ? response
                : Problem.of(response.getStatusInfo(), "No route takes this request; they are listed at /q/openapi.")
                        .toResponse();
    }

    @ServerExceptionMapper
    public Response failed(Throwable cause) {
        LOG.error("A request failed", Redacted.of(cause));
        if (DatabaseFailure.state(cause).isPresent()) {
            return Problem.of(
                            Response.Status.SERVICE_UNAVAILABLE,
                            "The database did not answer. It is safe to send the request again.")
                    .toResponse();
        }
        return Problem.of(
                        Response.Status.INTERNAL_SERVER_ERROR,
                        "The request failed; the service's log has the cause. It is safe to send it again.")
                .toResponse();
    }
}
