package org.countermatch.service.http;

import io.quarkus.arc.Unremovable;
import io.quarkus.runtime.Startup;
import io.quarkus.runtime.configuration.MemorySize;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.ws.rs.Priorities;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.Response;
import java.util.Objects;
import org.eclipse.microprofile.config.inject.ConfigProperty;
import org.jboss.resteasy.reactive.server.ServerRequestFilter;
import org.jspecify.annotations.Nullable;

/** Turns a request away, before its body is read, if it lacks a good bearer token or is plainly too large. */
@Startup
@Unremovable
@ApplicationScoped
public class Admission {
    private static final String BEARER = "Bearer ";

    private final Authenticator authenticator;
    private final long maxUpload;

    Admission(Authenticator authenticator, @ConfigProperty(name = "countermatch.max-upload") MemorySize maxUpload) {
        this.authenticator = authenticator;
        this.maxUpload = maxUpload.asLongValue();
    }

    /** It runs once the route is known, and so on a thread that may wait for an identity provider. */
    @ServerRequestFilter(priority = Priorities.AUTHENTICATION)
    public @Nullable Response check(ContainerRequestContext request) {
        String given = Objects.requireNonNullElse(request.getHeaderString(HttpHeaders.AUTHORIZATION), "");
        String token = given.regionMatches(true, 0, BEARER, 0, BEARER.length())
                ? given.substring(BEARER.length()).strip()
                : "";
        if (!authenticator.admits(token, request)) {
            return Response.fromResponse(Problem.of(
                                    Response.Status.UNAUTHORIZED,
                                    "Send a valid token as \"Authorization: Bearer TOKEN\".")
                            .toResponse())
                    .header(HttpHeaders.WWW_AUTHENTICATE, "Bearer")
                    .build();
        }
        String length = request.getHeaderString(HttpHeaders.CONTENT_LENGTH);
        if (length != null && Long.parseLong(length) > maxUpload) {
            return tooLarge(maxUpload).toResponse();
        }
        if (request.getUriInfo().getPath().startsWith("/api/v1/studies")
                && Objects.requireNonNullElse(request.getHeaderString(HttpHeaders.CONTENT_TYPE), "")
                        .startsWith("multipart/")) {
            return Problem.of(
                            Response.Status.UNSUPPORTED_MEDIA_TYPE,
                            "Send the file itself as the body, as curl does with --data-binary @FILE.")
                    .toResponse();
        }
        return null;
    }

    static Problem tooLarge(long mostBytes) {
        return Problem.of(
                Response.Status.REQUEST_ENTITY_TOO_LARGE,
                mostBytes < 1 << 20
                        ? "This route takes at most " + (mostBytes >> 10) + " KiB."
                        : "An upload may have at most " + (mostBytes >> 20)
                                + " MiB. Compress it with gzip, or send it in parts.");
    }
}
