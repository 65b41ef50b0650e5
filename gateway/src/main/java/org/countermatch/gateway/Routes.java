package org.countermatch.gateway;

import static org.countermatch.gateway.access.Role.ANALYST;
import static org.countermatch.gateway.access.Role.ASSAY;
import static org.countermatch.gateway.access.Role.LAB;
import static org.countermatch.gateway.access.Role.REGISTRY;
import static org.countermatch.gateway.access.Role.VIEWER;

import com.fasterxml.jackson.databind.JsonNode;
import io.smallrye.common.annotation.Blocking;
import io.smallrye.mutiny.Uni;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.sse.Sse;
import jakarta.ws.rs.sse.SseEventSink;
import java.io.IOException;
import java.util.Map;
import org.countermatch.gateway.access.Allowed;
import org.countermatch.gateway.access.CurrentCaller;
import org.countermatch.gateway.proxy.Forwarder;
import org.countermatch.gateway.proxy.Service;
import org.countermatch.gateway.proxy.Services;
import org.countermatch.gateway.stream.EstimateStream;
import org.countermatch.service.http.RequestBody;
import org.countermatch.service.http.ServiceCredential;
import org.jboss.resteasy.reactive.server.Cancellable;

/** The public routes, who may use each, and the service that it belongs to. No other request reaches an inner service. */
@Path("/api/v1/studies")
@Blocking
@Cancellable(false)
public class Routes {
    private final Services services;
    private final EstimateStream stream;
    private final Forwarder passing;
    private final CurrentCaller caller;

    Routes(Services services, EstimateStream stream, Forwarder passing, CurrentCaller caller) {
        this.services = services;
        this.stream = stream;
        this.passing = passing;
        this.caller = caller;
    }

    @GET
    @Allowed({REGISTRY, LAB, ASSAY, ANALYST, VIEWER})
    public Response studies() {
        return Response.ok(StudyStatus.list(services, caller.get()), MediaType.APPLICATION_JSON)
                .build();
    }

    @PUT
    @Path("{study}")
    @Allowed(ANALYST)
    public Uni<Response> define() {
        return passing.upload(Service.COHORT);
    }

    @GET
    @Path("{study}")
    @Allowed({REGISTRY, LAB, ASSAY, ANALYST, VIEWER})
    public Response status(@PathParam("study") String study) {
        JsonNode status = StudyStatus.gather(services, study, caller.get());
        passing.checkRevision(status.path("revision").asLong());
        return Response.ok(status, MediaType.APPLICATION_JSON)
                .header(HttpHeaders.ETAG, status.path("etag").textValue())
                .build();
    }

    @POST
    @Path("{study}/{table:subjects|retractions|records|sets}")
    @Allowed(REGISTRY)
    public Uni<Response> enrol() {
        return passing.upload(Service.COHORT);
    }

    @POST
    @Path("{study}/{table:measurements|history|exposures|unmeasurable}")
    @Allowed({REGISTRY, LAB})
    public Uni<Response> report(@PathParam("study") String study) {
        return passing.upload(
                Service.COHORT,
                Map.of(
                        ServiceCredential.MEASURED_ONLY,
                        Boolean.toString(!caller.get().may(study, REGISTRY))));
    }

    @POST
    @Path("{study}/panels/{panel}")
    @Allowed({REGISTRY, LAB})
    public Uni<Response> panel() {
        return passing.upload(Service.COHORT);
    }

    @POST
    @Path("{study}/panels/{panel}/results")
    @Allowed({ASSAY, LAB})
    public Uni<Response> panelResults() {
        return passing.upload(Service.COHORT);
    }

    @DELETE
    @Path("{study}/subjects/{id}")
    @Allowed(REGISTRY)
    public Uni<Response> retract() {
        return passing.forward(Service.COHORT);
    }

    @DELETE
    @Path("{study}/{table:measurements|unmeasurable}/{id}")
    @Allowed({REGISTRY, LAB})
    public Uni<Response> withdraw() {
        return passing.forward(Service.COHORT);
    }

    @GET
    @Path("{study}/unmeasurable")
    @Allowed(
            value = {REGISTRY, LAB, ANALYST},
            personLevel = true)
    public Uni<Response> readMarks() {
        return passing.forward(Service.COHORT);
    }

    @POST
    @Path("{study}/unmeasurable/lift")
    @Allowed({REGISTRY, LAB})
    public Uni<Response> liftMarks() {
        return passing.upload(Service.COHORT);
    }

    @GET
    @Path("{study}/codes")
    @Allowed({REGISTRY, ANALYST})
    public Uni<Response> codes() {
        return passing.forward(Service.COHORT);
    }

    @GET
    @Path("{study}/sources/{name}")
    @Allowed(REGISTRY)
    public Uni<Response> bookmark() {
        return passing.forward(Service.COHORT);
    }

    @PUT
    @Path("{study}/sources/{name}")
    @Allowed(REGISTRY)
    public Uni<Response> moveBookmark() {
        return passing.upload(Service.COHORT);
    }

    @PUT
    @Path("{study}/complete-through")
    @Allowed(REGISTRY)
    public Uni<Response> completeThrough() {
        return passing.upload(Service.COHORT);
    }

    @GET
    @Path("{study}/{table:sets|changes}")
    @Allowed(value = ANALYST, personLevel = true)
    public Uni<Response> readSample(@PathParam("study") String study) {
        return passing.downstream(Service.SAMPLER, study);
    }

    @GET
    @Path("{study}/worklist")
    @Allowed(
            value = {LAB, ANALYST},
            personLevel = true)
    public Uni<Response> readWorklist(@PathParam("study") String study) {
        return passing.downstream(Service.SAMPLER, study);
    }

    @GET
    @Path("{study}/estimates")
    @Allowed({ANALYST, VIEWER})
    public Uni<Response> estimates(@PathParam("study") String study) {
        return passing.downstream(Service.FITTER, study);
    }

    @GET
    @Path("{study}/estimates/{model}")
    @Allowed({ANALYST, VIEWER})
    public Uni<Response> estimate(@PathParam("study") String study) {
        return passing.downstream(Service.FITTER, study);
    }

    @GET
    @Path("{study}/estimates/{model}/{kind:history|trend}")
    @Allowed({ANALYST, VIEWER})
    public Uni<Response> history(@PathParam("study") String study) {
        return passing.downstream(Service.FITTER, study);
    }

    @POST
    @Path("{study}/refit")
    @Allowed(ANALYST)
    public Uni<Response> refit(@PathParam("study") String study) {
        return passing.downstream(Service.FITTER, study);
    }

    @GET
    @Path("{study}/estimates/stream")
    @Produces(MediaType.SERVER_SENT_EVENTS)
    @Allowed({ANALYST, VIEWER})
    public void stream(@PathParam("study") String study, @Context SseEventSink sink, @Context Sse sse) {
        stream.follow(
                study,
                services.standing(Service.COHORT, study).firstRevision(),
                sink,
                sse,
                caller.get().expires());
    }

    @POST
    @Path("{study}/rebuild")
    public Uni<Response> rebuild(@PathParam("study") String study) {
        return passing.rebuild(study);
    }

    @GET
    @Path("{study}/people")
    @Allowed(value = ANALYST, personLevel = true)
    public Uni<Response> readPerson() {
        return passing.forward(Service.COHORT);
    }

    @DELETE
    @Path("{study}/people/{id}")
    public Uni<Response> erasePerson() {
        return passing.forward(Service.COHORT);
    }

    @POST
    @Path("{study}/{table:erasures|reopen}")
    public Uni<Response> eraseOrReopen() {
        return passing.upload(Service.COHORT);
    }

    @POST
    @Path("{study}/erasures/lift")
    public Uni<Response> liftErasures() {
        return passing.upload(Service.COHORT);
    }

    @GET
    @Path("{study}/revisions")
    @Allowed({REGISTRY, ANALYST})
    public Uni<Response> revisions() {
        return passing.forward(Service.COHORT);
    }

    @POST
    @Path("{study}/revisions/{number}/revert")
    @Allowed({REGISTRY, ANALYST})
    public Uni<Response> revert(@PathParam("study") String study) {
        return passing.forward(
                Service.COHORT,
                Map.of(
                        ServiceCredential.MAY_REVERT,
                        (caller.get().may(study, REGISTRY) ? "data" : "")
                                + (caller.get().may(study, ANALYST) ? " study" : "")));
    }

    @GET
    @Path("{study}/export")
    @Allowed(value = ANALYST, personLevel = true)
    public Uni<Response> export() {
        return passing.forward(Service.COHORT);
    }

    @GET
    @Path("{study}/report")
    @Allowed(value = ANALYST, personLevel = true)
    public Uni<Response> readReport(@PathParam("study") String study) {
        return passing.report(study);
    }

    /** The body may have the plan's keys. The sets come from the sampler, once it has caught up. */
    @POST
    @Path("{study}/batches")
    @Allowed({LAB, ANALYST})
    public Uni<Response> issueBatches(@PathParam("study") String study, RequestBody body)
            throws IOException, InterruptedException {
        return passing.issueBatches(study, body);
    }

    @GET
    @Path("{study}/batches")
    @Allowed({ASSAY, LAB, ANALYST})
    public Uni<Response> batches() {
        return passing.forward(Service.COHORT);
    }

    @GET
    @Path("{study}/batches/key")
    @Allowed(
            value = {LAB, ANALYST},
            personLevel = true)
    public Uni<Response> batchKey() {
        return passing.forward(Service.COHORT);
    }

    @GET
    @Path("{study}/batches/quality")
    @Allowed({LAB, ANALYST})
    public Uni<Response> batchQuality(@PathParam("study") String study) {
        return passing.batchQuality(study);
    }

    @POST
    @Path("{study}/results")
    @Allowed({ASSAY, LAB})
    public Uni<Response> results() {
        return passing.upload(Service.COHORT);
    }

    @POST
    @Path("{study}/results/withdraw")
    @Allowed({ASSAY, LAB})
    public Uni<Response> withdrawResults() {
        return passing.upload(Service.COHORT);
    }

    @DELETE
    @Path("{study}")
    public Uni<Response> eraseStudy() {
        return passing.forward(Service.COHORT);
    }
}
