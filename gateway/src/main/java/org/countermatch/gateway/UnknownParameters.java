package org.countermatch.gateway;

import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.container.ContainerResponseContext;
import java.util.Map;
import org.jboss.resteasy.reactive.server.ServerResponseFilter;

/** Warns of the query parameters that a read passes over, since a misspelt filter would otherwise look like an answer. */
public class UnknownParameters {
    private static final Map<String, String> KNOWN = Map.ofEntries(
            Map.entry("sets", "offset|limit|revision|inclusion|person|set"),
            Map.entry("people", "id"),
            Map.entry("worklist", "offset|limit|revision"),
            Map.entry("changes", "offset|limit|revision|person|set"),
            Map.entry("history", "offset|limit|revision"),
            Map.entry("revisions", "offset|limit"),
            Map.entry("unmeasurable", "offset|limit"),
            Map.entry("export", "revision"),
            Map.entry("report", "revision|ids"),
            Map.entry("trend", "after|revision"),
            Map.entry("estimates", "revision"),
            Map.entry("", "revision"));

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
