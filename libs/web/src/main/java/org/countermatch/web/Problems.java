package org.countermatch.web;

import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.core.Response;
import java.sql.SQLException;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Redacted;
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
        for (Throwable link = cause; link != null; link = link.getCause()) {
            if (link instanceof SQLException) {
                return Problem.of(
                                Response.Status.SERVICE_UNAVAILABLE,
                                "The database did not answer. It is safe to send the request again.")
                        .toResponse();
            }
        }
        return Problem.of(
                        Response.Status.INTERNAL_SERVER_ERROR,
                        "The request failed; the service's log has the cause. It is safe to send it again.")
                .toResponse();
    }
}
