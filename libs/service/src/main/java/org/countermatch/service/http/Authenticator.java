package org.countermatch.service.http;

import jakarta.ws.rs.container.ContainerRequestContext;

/** Decides whether a request may come in at all. */
public interface Authenticator {
    /** The token is empty if the request has none. */
    boolean admits(String bearerToken, ContainerRequestContext request);
}
