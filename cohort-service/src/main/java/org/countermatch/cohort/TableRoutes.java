package org.countermatch.cohort;

import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.HeaderParam;
import jakarta.ws.rs.NotFoundException;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.UriInfo;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Set;
import org.countermatch.cohort.slips.Alarm;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.study.BelowDetection;
import org.countermatch.core.study.Guard;
import org.countermatch.tables.Intake;
import org.countermatch.tables.Reports;
import org.countermatch.web.ServiceCredential;
import org.jspecify.annotations.Nullable;

/** Uploads, and the withdrawal of what they said about one person. */
@Path("/api/v1/studies/{study}")
@Produces(MediaType.APPLICATION_JSON)
public class TableRoutes {
    private final Ledger ledger;
    private final Restatements restatements;
    private final Bodies bodies;

    TableRoutes(Ledger ledger, Restatements restatements, Bodies bodies) {
        this.restatements = restatements;
        this.ledger = ledger;
        this.bodies = bodies;
    }

    @POST
    @Path("{table}")
    public Receipt upload(
            @PathParam("study") String study,
            @PathParam("table") String table,
            @Context UriInfo request,
            @Context HttpHeaders headers,
            @HeaderParam(ServiceCredential.MEASURED_ONLY) boolean measuredOnly,
            InputStream body)
            throws IOException {
        if (!Intake.tables().contains(table)) {
            throw new NotFoundException();
        }
        Sending sending = Sending.of(Write.of(headers, request), table, request.getQueryParameters(), measuredOnly);
        return bodies.read(table, body, source -> ledger.upload(study, table, source, sending));
    }

    @DELETE
    @Path("subjects/{id}")
    public Receipt retract(
            @PathParam("study") String study,
            @PathParam("id") String id,
            @Context HttpHeaders headers,
            @Context UriInfo request) {
        return ledger.amend(
                study,
                id,
                Intake.RETRACTIONS,
                Write.of(headers, request),
                person -> List.of(new Amendment.Retraction(id)));
    }

    @DELETE
    @Path("measurements/{id}")
    public Receipt withdrawMeasurements(
            @PathParam("study") String study,
            @PathParam("id") String id,
            @QueryParam("variable") @Nullable String only,
            @Context HttpHeaders headers,
            @Context UriInfo request) {
        return ledger.amend(
                study,
                id,
                Intake.MEASUREMENTS,
                Write.of(headers, request),
                person -> person.measurements().keySet().stream()
                        .filter(variable -> only == null
                                || only.equals(variable)
                                || BelowDetection.limitOf(only).equals(variable))
                        .<Amendment>map(variable -> new Amendment.Measurement(id, variable, null))
                        .toList());
    }

    @DELETE
    @Path("unmeasurable/{id}")
    public Receipt liftUnmeasurable(
            @PathParam("study") String study,
            @PathParam("id") String id,
            @Context HttpHeaders headers,
            @Context UriInfo request) {
        return ledger.amend(
                study,
                id,
                Intake.UNMEASURABLE,
                Write.of(headers, request),
                person -> person.unmeasurable().keySet().stream()
                        .<Amendment>map(variable -> new Amendment.Unmeasurable(id, variable, null))
                        .toList());
    }

    @POST
    @Path("rebuild")
    public StudyRoutes.Standing rebuild(
            @PathParam("study") String study,
            @QueryParam("above") long above,
            @Context HttpHeaders headers,
            @Context UriInfo request) {
        return StudyRoutes.Standing.of(
                restatements.rebuild(
                        study, above, Write.inEarnest(headers, request).caller()),
                ledger);
    }

    @DELETE
    @Path("people/{id}")
    public StudyRoutes.Standing erase(
            @PathParam("study") String study,
            @PathParam("id") String id,
            @Context HttpHeaders headers,
            @Context UriInfo request) {
        return StudyRoutes.Standing.of(restatements.erasePerson(study, id, Write.of(headers, request)), ledger);
    }

    /** A table of ids, which may have any that an address cannot. */
    @POST
    @Path("erasures")
    public Restatements.Erasure eraseMany(
            @PathParam("study") String study, @Context HttpHeaders headers, @Context UriInfo request, InputStream body)
            throws IOException {
        Write write = Write.strictly(headers, request);
        return restatements.erasePeople(study, ids(study, body, write), write);
    }

    @POST
    @Path("erasures/lift")
    public Restatements.Erasure lift(
            @PathParam("study") String study, @Context HttpHeaders headers, @Context UriInfo request, InputStream body)
            throws IOException {
        Write write = Write.strictly(headers, request);
        return restatements.lift(study, ids(study, body, write), write);
    }

    /** An erasure cannot be undone, so a file with other columns has to be confirmed. */
    private List<String> ids(String study, InputStream body, Write write) throws IOException {
        Reports read = bodies.read(
                "erasures",
                body,
                source -> Intake.RETRACTIONS.read(ledger.find(study).study(), source));
        if (!read.reading().ignoredColumns().isEmpty() && !write.confirmed() && !write.dryRun()) {
            Alarm.check(
                    List.of(new Alarm(
                            Guard.WRONG_TABLE,
                            "It should have only ids, but also has "
                                    + Words.list(read.reading().ignoredColumns()) + ".")),
                    Set.of(Guard.WRONG_TABLE));
        }
        return read.reports().stream()
                .map(report -> report.amendment().id())
                .distinct()
                .toList();
    }
}
