package org.countermatch.gateway.access;

import com.fasterxml.jackson.databind.JsonNode;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.container.ContainerResponseContext;
import jakarta.ws.rs.container.ResourceInfo;
import jakarta.ws.rs.core.Response;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.countermatch.core.Words;
import org.countermatch.io.json.Json;
import org.countermatch.service.http.Paging;
import org.countermatch.service.http.Problem;
import org.countermatch.service.http.ServiceCredential;
import org.jboss.resteasy.reactive.server.ServerRequestFilter;
import org.jboss.resteasy.reactive.server.ServerResponseFilter;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Holds each route to its roles, and writes the audit log. That names the caller, the action and the study, and no person. */
public class RoleCheck {
    private static final Logger AUDIT = LoggerFactory.getLogger("audit");
    private static final String ENTRY = RoleCheck.class.getName();

    private final CurrentCaller current;

    RoleCheck(CurrentCaller current) {
        this.current = current;
    }

    @ServerRequestFilter
    public @Nullable Response authorise(ContainerRequestContext request, ResourceInfo route) {
        if (route.getResourceClass() == SignInRoutes.class) {
            return null;
        }
        Allowed allowed = Optional.ofNullable(route.getResourceMethod().getAnnotation(Allowed.class))
                .orElseGet(() -> route.getResourceClass().getAnnotation(Allowed.class));
        Role[] roles = allowed == null ? new Role[0] : allowed.value();
        String study = request.getUriInfo().getPathParameters().getFirst("study");
        boolean may = current.get().may(study, roles);
        if (!may || !request.getMethod().equals("GET") || (allowed != null && allowed.personLevel())) {
            Map<String, @Nullable Object> entry = new LinkedHashMap<>();
            entry.put("caller", current.get().name());
            entry.put("action", route.getResourceMethod().getName());
            entry.put("table", request.getUriInfo().getPathParameters().getFirst("table"));
            entry.put("study", study);
            entry.put(
                    "dryRun",
                    "true".equals(request.getUriInfo().getQueryParameters().getFirst("dryRun")));
            request.setProperty(ENTRY, entry);
        }
        String needed = Words.list(Stream.concat(Stream.of(roles), Stream.of(Role.ADMIN))
                .map(Words::camelCase)
                .toList());
        return may
                ? null
                : Problem.of(
                                Response.Status.FORBIDDEN,
                                "This needs one of these roles" + (study == null ? "" : " in this study") + ": "
                                        + needed + ".")
                        .toResponse();
    }

    @ServerResponseFilter
    public void audit(ContainerRequestContext request, ContainerResponseContext response) {
        if (request.getProperty(ENTRY) instanceof Map<?, ?> begun) {
            Map<Object, @Nullable Object> entry = new LinkedHashMap<>(begun);
            entry.put("status", response.getStatus());
            entry.put(
                    "revision",
                    response.getHeaders().getFirst(Paging.REVISION) instanceof String revision
                            ? Long.valueOf(revision)
                            : null);
            entry.put(
                    "counts",
                    response.getHeaders().getFirst(ServiceCredential.COUNTS) instanceof String counts
                            ? Json.read(counts, JsonNode.class)
                            : null);
            response.getHeaders().remove(ServiceCredential.COUNTS);
            AUDIT.info("{}", Json.write(entry));
        }
    }
}
