package org.countermatch.cohort.http;

import jakarta.transaction.Transactional;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.StreamingOutput;
import jakarta.ws.rs.core.UriInfo;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.util.Optional;
import org.countermatch.cohort.history.History;
import org.countermatch.cohort.history.RevisionRow;
import org.countermatch.cohort.lab.Batches;
import org.countermatch.cohort.ledger.ErasureReplay;
import org.countermatch.cohort.ledger.Ledger;
import org.countermatch.cohort.ledger.Reversals;
import org.countermatch.cohort.ledger.Turns;
import org.countermatch.cohort.records.StoredRecords;
import org.countermatch.cohort.study.StoredPeople;
import org.countermatch.cohort.upload.Receipt;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.table.ExportMark;
import org.countermatch.intake.BatchTables;
import org.countermatch.intake.export.StudyExport;
import org.countermatch.io.Spool;
import org.countermatch.service.database.Sql;
import org.countermatch.service.http.Paging;
import org.countermatch.service.http.RequestBody;
import org.countermatch.service.http.ServiceCredential;
import org.hibernate.StatelessSession;
import org.hibernate.query.SelectionQuery;
import org.jspecify.annotations.Nullable;

/** A study's revisions: listing them, undoing one, and exporting one. */
@Path("/api/v1/studies/{study}")
@Produces(MediaType.APPLICATION_JSON)
public class RevisionRoutes {
    private final Ledger ledger;
    private final Reversals reversals;
    private final StoredPeople people;
    private final Sql sql;
    private final StatelessSession session;
    private final Turns turns;
    private final ErasureReplay erasures;

    RevisionRoutes(
            Ledger ledger,
            Reversals reversals,
            StoredPeople people,
            Sql sql,
            Turns turns,
            ErasureReplay erasures,
            StatelessSession session) {
        this.session = session;
        this.erasures = erasures;
        this.turns = turns;
        this.ledger = ledger;
        this.reversals = reversals;
        this.people = people;
        this.sql = sql;
    }

    @GET
    @Path("revisions")
    @Transactional
    public Response list(@PathParam("study") String study, @Context UriInfo request) {
        sql.beginSnapshot();
        Paging paging = Paging.of(request);
        SelectionQuery<RevisionRow> query = people.history(study).all();
        return paging.page(
                ledger.find(study).revision,
                query.getResultCount(),
                "revisions",
                query.setFirstResult(paging.offset()).setMaxResults(paging.limit()).getResultList().stream()
                        .map(RevisionRow::listed)
                        .toList());
    }

    @POST
    @Path("revisions/{number}/revert")
    public Receipt revert(
            @PathParam("study") String study,
            @PathParam("number") String number,
            @Context HttpHeaders headers,
            @Context UriInfo request) {
        if (!number.matches("\\d{1,18}")) {
            throw new InvalidInputException("a revision is a whole number");
        }
        return turns.take(
                study,
                () -> reversals.revert(
                        study,
                        Long.parseLong(number),
                        RequestTerms.strictly(headers, request),
                        kind -> String.valueOf(headers.getHeaderString(ServiceCredential.MAY_REVERT))
                                .contains(kind)));
    }

    @POST
    @Path("reopen")
    public Reversals.Reopening reopen(
            @PathParam("study") String study,
            @Context HttpHeaders headers,
            @Context UriInfo request,
            RequestBody body) {
        Study sent = StudyRoutes.study(study, body);
        return turns.take(study, () -> reversals.reopen(study, sent, RequestTerms.strictly(headers, request)));
    }

    /** It is written whole before it is sent, so that a slow reader holds no snapshot, and a failure is not taken for a short file. */
    @GET
    @Path("export")
    @Produces("application/zip")
    @Transactional
    public Response export(@PathParam("study") String study, @QueryParam("revision") @Nullable String given)
            throws IOException {
        if (given != null && !given.matches("\\d{1,18}")) {
            throw new InvalidInputException("revision must be a whole number");
        }
        erasures.await();
        sql.beginSnapshot();
        long latest = ledger.find(study).revision;
        long number = given == null ? latest : Long.parseLong(given);
        History history = people.history(study);
        ExportMark mark = new ExportMark(
                number,
                history.served(number, latest).completeThrough(),
                number == latest ? BatchTables.plates(new Batches(session, study).key()) : null);
        Study definition = history.definition(number);
        Spool zip = new Spool();
        try {
            StudyExport.write(
                    definition,
                    mark,
                    action -> history.forEachPerson(
                            number,
                            person ->
                                    Optional.ofNullable(person.subject()).ifPresent(observed -> action.accept(person))),
                    action -> new StoredRecords(sql, definition).forEach(number, action),
                    panel -> people.panels(study).at(panel.name(), number),
                    new BufferedOutputStream(zip.rewrite()));
        } catch (IOException | RuntimeException e) {
            zip.close();
            throw e;
        }
        StreamingOutput body = out -> {
            try (zip) {
                zip.open().transferTo(out);
            }
        };
        return Response.ok(body, "application/zip")
                .header(Paging.REVISION, number)
                .build();
    }
}
