package org.countermatch.gateway.access;

import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.Priorities;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.Response;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.countermatch.service.http.Problem;
import org.eclipse.microprofile.config.inject.ConfigProperty;
import org.jboss.resteasy.reactive.server.ServerRequestFilter;
import org.jboss.resteasy.reactive.server.spi.ResteasyReactiveContainerRequestContext;
import org.jspecify.annotations.Nullable;

/** Limits the requests that a caller has open: on one study, and on all together to twice that, so that one study does not use up the rest. */
public class OpenRequests {
    private final int mostOnOneStudy;
    private final CurrentCaller current;
    private final Map<List<String>, Integer> open = new HashMap<>();

    OpenRequests(@ConfigProperty(name = "countermatch.open-requests") int mostOnOneStudy, CurrentCaller current) {
        this.mostOnOneStudy = mostOnOneStudy;
        this.current = current;
    }

    /** A stream of estimates is not counted, since it holds nothing of a service's. */
    @ServerRequestFilter(priority = Priorities.USER + 1)
    public @Nullable Response admit(ResteasyReactiveContainerRequestContext request, RoutingContext http) {
        if (request.getMethod().equals("GET") && request.getUriInfo().getPath().endsWith("/estimates/stream")) {
            return null;
        }
        Caller known = current.find();
        String caller = known == null ? "from " + http.request().remoteAddress().host() : known.name();
        String study = Objects.toString(request.getUriInfo().getPathParameters().getFirst("study"), "");
        if (!enter(caller, study)) {
            return Response.fromResponse(Problem.of(
                                    Response.Status.TOO_MANY_REQUESTS,
                                    "Too many of your requests are open. Wait for their answers, and try again.")
                            .toResponse())
                    .header(HttpHeaders.RETRY_AFTER, 1)
                    .build();
        }
        request.getServerRequestContext().registerCompletionCallback(failure -> count(caller, study, -1));
        return null;
    }

    private synchronized boolean enter(String caller, String study) {
        boolean room = open.getOrDefault(List.of(caller, study), 0) < mostOnOneStudy
                && open.getOrDefault(List.of(caller), 0) < 2 * mostOnOneStudy;
        if (room) {
            count(caller, study, 1);
        }
        return room;
    }

    private synchronized void count(String caller, String study, int change) {
        for (List<String> key : List.of(List.of(caller), List.of(caller, study))) {
            open.merge(key, change, Integer::sum);
            open.remove(key, 0);
        }
    }
}
