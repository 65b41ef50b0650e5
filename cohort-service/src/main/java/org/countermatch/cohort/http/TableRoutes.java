package org.countermatch.cohort.http;

import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.GET;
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
import java.util.List;
import java.util.Set;
import org.countermatch.cohort.ledger.Ledger;
import org.countermatch.cohort.ledger.Restatements;
import org.countermatch.cohort.ledger.Turns;
import org.countermatch.cohort.slips.Alarm;
import org.countermatch.cohort.upload.Receipt;
import org.countermatch.cohort.upload.SendingTerms;
import org.countermatch.cohort.upload.WriteTerms;
import org.countermatch.core.Words;
import org.countermatch.core.study.Guard;
import org.countermatch.intake.people.Intake;
import org.countermatch.intake.people.TableAmendments;
import org.countermatch.intake.sets.AdoptedSets;
import org.countermatch.service.http.RequestBody;
import org.countermatch.service.http.ServiceCredential;

/** Uploads, retractions and erasures. */
@Path("/api/v1/studies/{study}")
@Produces(MediaType.APPLICATION_JSON)
public class TableRoutes {
    private final Ledger ledger;
    private final Restatements restatements;
    private final Turns turns;

    TableRoutes(Ledger ledger, Restatements restatements, Turns turns) {
        this.turns = turns;
        this.restatements = restatements;
        this.ledger = ledger;
    }

    @POST
    @Path("{table}")
    public Receipt upload(
            @PathParam("study") String study,
            @PathParam("table") String table,
            @Context UriInfo request,
            @Context HttpHeaders headers,
            @HeaderParam(ServiceCredential.MEASURED_ONLY) boolean measuredOnly,
            RequestBody body) {
        if (!Intake.tables().contains(table) && !table.equals(AdoptedSets.TABLE)) {
            throw new NotFoundException();
        }
        SendingTerms sending = RequestTerms.ofTable(
                RequestTerms.of(headers, request), table, request.getQueryParameters(), measuredOnly);
        return turns.take(study, () -> ledger.upload(study, table, body.source(table), sending));
    }

    @GET
    @Path("people")
    public Ledger.Enrolment person(@PathParam("study") String study, @QueryParam("id") @DefaultValue("") String id) {
        return ledger.enrolment(study, id);
    }

    @DELETE
    @Path("subjects/{id}")
    public Receipt retract(
            @PathParam("study") String study,
            @PathParam("id") String id,
            @Context HttpHeaders headers,
            @Context UriInfo request) {
        return turns.take(study, () -> ledger.retract(study, id, RequestTerms.of(headers, request)));
    }

    @POST
    @Path("rebuild")
    public StudyRoutes.Standing rebuild(
            @PathParam("study") String study,
            @QueryParam("above") long above,
            @Context HttpHeaders headers,
            @Context UriInfo request) {
        String caller = RequestTerms.inEarnest(headers, request).caller();
        return StudyRoutes.Standing.of(turns.take(study, () -> restatements.rebuild(study, above, caller)), ledger);
    }

    @DELETE
    @Path("people/{id}")
    public StudyRoutes.Standing erase(
            @PathParam("study") String study,
            @PathParam("id") String id,
            @Context HttpHeaders headers,
            @Context UriInfo request) {
        return StudyRoutes.Standing.of(
                turns.take(study, () -> restatements.erasePerson(study, id, RequestTerms.of(headers, request))),
                ledger);
    }

    /** A table of ids, which may have any that an address cannot. */
    @POST
    @Path("erasures")
    public Restatements.Erasure eraseMany(
            @PathParam("study") String study,
            @Context HttpHeaders headers,
            @Context UriInfo request,
            RequestBody body) {
        WriteTerms write = RequestTerms.strictly(headers, request);
        List<String> ids = ids(study, body, write);
        return turns.take(study, () -> restatements.erasePeople(study, ids, write));
    }

    @POST
    @Path("erasures/lift")
    public Restatements.Erasure lift(
            @PathParam("study") String study,
            @Context HttpHeaders headers,
            @Context UriInfo request,
            RequestBody body) {
        WriteTerms write = RequestTerms.strictly(headers, request);
        List<String> ids = ids(study, body, write);
        return turns.take(study, () -> restatements.lift(study, ids, write));
    }

    /** An erasure cannot be undone, so a file with other columns has to be confirmed. */
    private List<String> ids(String study, RequestBody body, WriteTerms write) {
        TableAmendments read = Intake.RETRACTIONS.read(ledger.find(study).study(), body.source("erasures"));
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
