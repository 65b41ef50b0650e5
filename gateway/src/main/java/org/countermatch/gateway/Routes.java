package org.countermatch.gateway;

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
import java.util.Objects;
import org.countermatch.core.InvalidInputException;
import org.countermatch.web.Paging;
import org.jspecify.annotations.Nullable;

/** The public routes, and the service that each belongs to. No other request reaches an inner service. */
@Path("/api/v1/studies")
@Blocking
public class Routes {
    private final Services services;
    private final EstimateStream stream;
    private final HttpServerRequest request;

    Routes(Services services, EstimateStream stream, HttpServerRequest request) {
        this.services = services;
        this.stream = stream;
        this.request = request;
    }

    @GET
    public Response studies() {
        return forward(Service.COHORT, null);
    }

    @PUT
    @Path("{study}")
    public Response define(InputStream body) {
        return forward(Service.COHORT, body);
    }

    @GET
    @Path("{study}")
    public Response status(@PathParam("study") String study) {
        return Response.ok(StudyStatus.gather(services, study), MediaType.APPLICATION_JSON)
                .build();
    }

    @POST
    @Path("{study}/{table:subjects|measurements|history|exposures|unmeasurable|retractions}")
    public Response upload(InputStream body) {
        return forward(Service.COHORT, body);
    }

    @DELETE
    @Path("{study}/{table:subjects|measurements|unmeasurable}/{id}")
    public Response withdraw() {
        return forward(Service.COHORT, null);
    }

    @PUT
    @Path("{study}/complete-through")
    public Response completeThrough(InputStream body) {
        return forward(Service.COHORT, body);
    }

    @GET
    @Path("{study}/{table:sets|worklist|changes}")
    public Response sample(@PathParam("study") String study) {
        return downstream(Service.SAMPLER, study);
    }

    @GET
    @Path("{study}/estimates")
    public Response estimates(@PathParam("study") String study) {
        return downstream(Service.FITTER, study);
    }

    @GET
    @Path("{study}/estimates/{model}")
    public Response estimate(@PathParam("study") String study) {
        return downstream(Service.FITTER, study);
    }

    @GET
    @Path("{study}/estimates/{model}/history")
    public Response history(@PathParam("study") String study) {
        return downstream(Service.FITTER, study);
    }

    @POST
    @Path("{study}/refit")
    public Response refit(@PathParam("study") String study) {
        return downstream(Service.FITTER, study);
    }

    @GET
    @Path("{study}/estimates/stream")
    @Produces(MediaType.SERVER_SENT_EVENTS)
    public void stream(@PathParam("study") String study, @Context SseEventSink sink, @Context Sse sse) {
        services.standing(Service.COHORT, study);
        stream.follow(study, sink, sse);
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
        String accept = Objects.requireNonNullElse(request.getHeader(HttpHeaders.ACCEPT), MediaType.WILDCARD);
        String target = request.path() + (request.query() == null ? "" : "?" + request.query());
        if (!target.matches("(?:[\\w.~!$&'()*+,;=:@/?-]|%(?!00)\\p{XDigit}{2})*+")) {
            throw new InvalidInputException("the address has a character that must be percent-encoded, or a NUL");
        }
        return services.forward(
                service,
                request.method().name(),
                target,
                service == Service.SAMPLER ? accept : MediaType.WILDCARD,
                body);
    }
}
