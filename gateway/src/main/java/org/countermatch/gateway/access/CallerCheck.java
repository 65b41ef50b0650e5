package org.countermatch.gateway.access;

import io.vertx.core.http.HttpServerRequest;
import jakarta.inject.Singleton;
import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.Response;
import java.time.Instant;
import java.util.Optional;
import org.countermatch.core.InvalidInputException;
import org.countermatch.service.http.Authenticator;
import org.countermatch.service.http.Problem;
import org.eclipse.microprofile.config.inject.ConfigProperty;

/** Finds out who is calling, and holds each caller to a rate. The gateway does not start with no way to know anyone. */
@Singleton
class CallerCheck implements Authenticator {
    private final StaticTokens tokens;
    private final Issuer issuer;
    private final RateLimit rate;
    private final CurrentCaller current;
    private final RefusalLog refusals;
    private final HttpServerRequest connection;

    CallerCheck(
            @ConfigProperty(name = "countermatch.token") Optional<String> admin,
            @ConfigProperty(name = "countermatch.tokens") Optional<String> listed,
            @ConfigProperty(name = "countermatch.requests-per-second") double perSecond,
            Issuer issuer,
            CurrentCaller current,
            RefusalLog refusals,
            HttpServerRequest connection) {
        this.refusals = refusals;
        this.connection = connection;
        this.issuer = issuer;
        this.current = current;
        tokens = new StaticTokens(admin, listed);
        rate = new RateLimit(perSecond);
        if (tokens.isEmpty() && issuer.settings.issuer().isEmpty()) {
            throw new InvalidInputException(
                    "no authentication is configured: set COUNTERMATCH_OIDC_ISSUER, COUNTERMATCH_TOKENS or COUNTERMATCH_TOKEN");
        }
    }

    @Override
    public boolean admits(String bearerToken, ContainerRequestContext request) {
        if (request.getUriInfo().getPath().equals(SignInRoutes.PATH)) {
            limit(SignInRoutes.PATH + " from " + connection.remoteAddress().host());
            return true;
        }
        if (bearerToken.isEmpty()) {
            return false;
        }
        Caller caller = Optional.ofNullable(tokens.find(bearerToken)).orElseGet(() -> issuer.verify(bearerToken));
        if (caller == null) {
            return false;
        }
        if (caller.expires().isBefore(Instant.now())) {
            refusals.add("That of " + caller.name() + " has expired");
            return false;
        }
        limit(caller.name());
        current.set(caller);
        return true;
    }

    private void limit(String caller) {
        if (!rate.admits(caller)) {
            Response refusal = Problem.of(
                            Response.Status.TOO_MANY_REQUESTS, "Too many requests. Wait a second, and try again.")
                    .toResponse();
            throw new WebApplicationException(Response.fromResponse(refusal)
                    .header(HttpHeaders.RETRY_AFTER, 1)
                    .build());
        }
    }
}
