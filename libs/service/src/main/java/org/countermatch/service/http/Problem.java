package org.countermatch.service.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonInclude;
import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.core.Response;
import java.util.List;
import org.countermatch.core.InputError;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.RefusalException;
import org.countermatch.io.json.Json;
import org.jspecify.annotations.Nullable;

/**
 * An RFC 9457 problem document.
 *
 * @param errors for bad input, each fault with its row and column; the first of {@code errorCount}
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record Problem(
        String type,
        String title,
        int status,
        String detail,
        @Nullable List<InputError> errors,
        @Nullable Long errorCount) {
    public static final String MEDIA_TYPE = "application/problem+json";

    public static Problem of(Response.StatusType status, String detail) {
        return new Problem("about:blank", status.getReasonPhrase(), status.getStatusCode(), detail, null, null);
    }

    public static Problem of(InvalidInputException cause) {
        Problem plain = of(Response.Status.BAD_REQUEST, String.valueOf(cause.getMessage()));
        return new Problem(plain.type, plain.title, plain.status, plain.detail, cause.errors(), cause.count());
    }

    public static Problem of(RefusalException cause) {
        Response.Status status = switch (cause.reason()) {
            case UNKNOWN -> Response.Status.NOT_FOUND;
            case FORBIDDEN -> Response.Status.FORBIDDEN;
            case CONFLICT, GUARDED -> Response.Status.CONFLICT;
            case OUTDATED -> Response.Status.PRECONDITION_FAILED;
            case BUSY -> Response.Status.SERVICE_UNAVAILABLE;
        };
        return new Problem(
                cause.reason() == RefusalException.Reason.GUARDED ? "urn:countermatch:guarded" : "about:blank",
                status.getReasonPhrase(),
                status.getStatusCode(),
                String.valueOf(cause.getMessage()),
                null,
                null);
    }

    public static WebApplicationException notFound(String detail) {
        return of(Response.Status.NOT_FOUND, detail).toException();
    }

    public Response toResponse() {
        return Response.status(status)
                .type(MEDIA_TYPE)
                .entity(Json.write(this).getBytes(UTF_8))
                .build();
    }

    public WebApplicationException toException() {
        return new WebApplicationException(detail, toResponse());
    }
}
