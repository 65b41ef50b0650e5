package org.countermatch.gateway;

import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.container.ContainerResponseContext;
import java.util.Map;
import org.jboss.resteasy.reactive.server.ServerResponseFilter;

/** Warns of the query parameters that a read passes over, since a misspelt filter would otherwise look like an answer. */
public class UnknownParameters {
    private static final Map<String, String> KNOWN = Map.of(
            "sets",
            "offset|limit|revision|inclusion",
            "worklist",
            "offset|limit|revision",
            "changes",
            "offset|limit|revision|person|set",
            "history",
            "offset|limit|revision",
            "revisions",
            "offset|limit",
            "export",
            "revision",
            "report",
            "revision|ids",
            "trend",
            "after|revision",
            "estimates",
            "revision",
            "",
            "revision");

    @ServerResponseFilter
    public void warn(ContainerRequestContext request, ContainerResponseContext response) {
        String path = request.getUriInfo().getPath();
        if (request.getMethod().equals("GET") && path.startsWith("/api/v1/studies")) {
            String route = path.replaceFirst("^/api/v1/studies/[^/]+/?", "")
                    .replaceFirst("^estimates/[^/]+/(history|trend)$", "$1")
                    .replaceFirst("^estimates/(?!stream$).*", "estimates");
            request.getUriInfo().getQueryParameters().keySet().stream()
                    .filter(name -> !name.matches(KNOWN.getOrDefault(route, "")))
                    .limit(10)
                    .forEach(name -> response.getHeaders()
                            .add(
                                    "Warning",
                                    "299 countermatch \"unknown parameter " + name.replaceAll("\\W", "?")
                                            + " was ignored\""));
        }
    }
}
