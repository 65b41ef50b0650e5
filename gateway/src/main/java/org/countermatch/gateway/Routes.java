package org.countermatch.gateway;

import static org.countermatch.gateway.access.Role.ANALYST;
import static org.countermatch.gateway.access.Role.LAB;
import static org.countermatch.gateway.access.Role.REGISTRY;
import static org.countermatch.gateway.access.Role.VIEWER;

import io.smallrye.common.annotation.Blocking;
import io.vertx.core.http.HttpServerRequest;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.sse.Sse;
import jakarta.ws.rs.sse.SseEventSink;
import java.io.InputStream;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.countermatch.core.InvalidInputException;
import org.countermatch.gateway.access.Allowed;
import org.countermatch.gateway.access.CurrentCaller;
import org.countermatch.web.Paging;
import org.countermatch.web.ServiceCredential;
import org.jspecify.annotations.Nullable;

/** The public routes, who may use each, and the service that it belongs to. No other request reaches an inner service. */
@Path("/api/v1/studies")
@Blocking
public class Routes {
    private final Services services;
    private final EstimateStream stream;
    private final HttpServerRequest request;
    private final CurrentCaller caller;

    Routes(Services services, EstimateStream stream, HttpServerRequest request, CurrentCaller caller) {
        this.services = services;
        this.stream = stream;
        this.request = request;
        this.caller = caller;
    }

    @GET
    @Allowed({REGISTRY, LAB, ANALYST, VIEWER})
    public Response studies() {
        return Response.ok(StudyStatus.list(services, caller.get()), MediaType.APPLICATION_JSON)
                .build();
    }

    @PUT
    @Path("{study}")
    @Allowed(ANALYST)
    public Response define(InputStream body) {
        return forward(Service.COHORT, body);
    }

    @GET
    @Path("{study}")
    @Allowed({REGISTRY, LAB, ANALYST, VIEWER})
    public Response status(@PathParam("study") String study) {
        return Response.ok(StudyStatus.gather(services, study, caller.get()), MediaType.APPLICATION_JSON)
                .build();
    }

    @POST
    @Path("{study}/{table:subjects|retractions|records}")
    @Allowed(REGISTRY)
    public Response enrol(InputStream body) {
        return forward(Service.COHORT, body);
    }

    @POST
    @Path("{study}/{table:measurements|history|exposures|unmeasurable}")
    @Allowed({REGISTRY, LAB})
    public Response report(@PathParam("study") String study, InputStream body) {
        return services.forward(
                Service.COHORT,
                "POST",
                target(),
                Map.of(
                        ServiceCredential.MEASURED_ONLY,
                        Boolean.toString(!caller.get().may(study, REGISTRY))),
                body);
    }

    @DELETE
    @Path("{study}/subjects/{id}")
    @Allowed(REGISTRY)
    public Response retract() {
        return forward(Service.COHORT, null);
    }

    @DELETE
    @Path("{study}/{table:measurements|unmeasurable}/{id}")
    @Allowed({REGISTRY, LAB})
    public Response withdraw() {
        return forward(Service.COHORT, null);
    }

    @GET
    @Path("{study}/codes")
    @Allowed({REGISTRY, ANALYST})
    public Response codes() {
        return forward(Service.COHORT, null);
    }

    @GET
    @Path("{study}/sources/{name}")
    @Allowed(REGISTRY)
    public Response bookmark() {
        return forward(Service.COHORT, null);
    }

    @PUT
    @Path("{study}/sources/{name}")
    @Allowed(REGISTRY)
    public Response moveBookmark(InputStream body) {
        return forward(Service.COHORT, body);
    }

    @PUT
    @Path("{study}/complete-through")
    @Allowed(REGISTRY)
    public Response completeThrough(InputStream body) {
        return forward(Service.COHORT, body);
    }

    @GET
    @Path("{study}/{table:sets|changes}")
    @Allowed(value = ANALYST, personLevel = true)
    public Response readSample(@PathParam("study") String study) {
        return downstream(Service.SAMPLER, study);
    }

    @GET
    @Path("{study}/worklist")
    @Allowed(
            value = {LAB, ANALYST},
            personLevel = true)
    public Response readWorklist(@PathParam("study") String study) {
        return downstream(Service.SAMPLER, study);
    }

    @GET
    @Path("{study}/estimates")
    @Allowed({ANALYST, VIEWER})
    public Response estimates(@PathParam("study") String study) {
        return downstream(Service.FITTER, study);
    }

    @GET
    @Path("{study}/estimates/{model}")
    @Allowed({ANALYST, VIEWER})
    public Response estimate(@PathParam("study") String study) {
        return downstream(Service.FITTER, study);
    }

    @GET
    @Path("{study}/estimates/{model}/history")
    @Allowed({ANALYST, VIEWER})
    public Response history(@PathParam("study") String study) {
        return downstream(Service.FITTER, study);
    }

    @POST
    @Path("{study}/refit")
    @Allowed(ANALYST)
    public Response refit(@PathParam("study") String study) {
        return downstream(Service.FITTER, study);
    }

    @GET
    @Path("{study}/estimates/stream")
    @Produces(MediaType.SERVER_SENT_EVENTS)
    @Allowed({ANALYST, VIEWER})
    public void stream(@PathParam("study") String study, @Context SseEventSink sink, @Context Sse sse) {
        services.standing(Service.COHORT, study);
        stream.follow(study, sink, sse, caller.get().expires());
    }

    /** The new revision has to be above any that the others have seen, even if the cohort service has lost some. */
    @POST
    @Path("{study}/rebuild")
    public Response rebuild(@PathParam("study") String study) {
        long seen = Stream.of(Service.SAMPLER, Service.FITTER)
                .mapToLong(service ->
                        services.standing(service, study).get("revision").asLong())
                .max()
                .orElse(0);
        return services.forward(
                Service.COHORT,
                "POST",
                Services.path(study) + "/rebuild?above=" + seen,
                Map.of(),
                InputStream.nullInputStream());
    }

    @DELETE
    @Path("{study}/people/{id}")
    public Response erasePerson() {
        return forward(Service.COHORT, null);
    }

    @DELETE
    @Path("{study}")
    public Response eraseStudy() {
        return forward(Service.COHORT, null);
    }

    /** A service downstream cannot tell a study that is on its way from one that does not exist. The cohort service can. */
    private Response downstream(Service service, String study) {
        Response response = forward(service, null);
        if (Objects.requireNonNullElse(response.getHeaderString(Paging.REVISION), "0")
                .equals("0")) {
            try {
                services.standing(Service.COHORT, study);
            } catch (WebApplicationException e) {
                response.close();
                throw e;
            }
        }
        return response;
    }

    private Response forward(Service service, @Nullable InputStream body) {
        String accept = request.getHeader(HttpHeaders.ACCEPT);
        return services.forward(
                service,
                request.method().name(),
                target(),
                service == Service.SAMPLER && accept != null ? Map.of(HttpHeaders.ACCEPT, accept) : Map.of(),
                body);
    }

    /** An inner service has to see the path that was authorised here, so one that could be read in two ways is refused. */
    private String target() {
        String target = request.path() + (request.query() == null ? "" : "?" + request.query());
        if (!target.matches("(?:[\\w.~!$&'()*+,=:@/?-]|%(?!00)\\p{XDigit}{2})*+")
                || Pattern.compile("(?i)//|/(\\.|%2e){1,2}(/|$)")
                        .matcher(request.path())
                        .find()) {
            throw new InvalidInputException(
                    "the address has a character that must be percent-encoded, a NUL, or an empty or dotted segment");
        }
        return target;
    }
}
