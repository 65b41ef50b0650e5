package org.countermatch.cohort.http;

import jakarta.transaction.Transactional;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.UriInfo;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.countermatch.cohort.lab.Batches;
import org.countermatch.cohort.ledger.ErasureReplay;
import org.countermatch.cohort.ledger.LabWrites;
import org.countermatch.cohort.ledger.Ledger;
import org.countermatch.cohort.ledger.Turns;
import org.countermatch.cohort.study.StoredPeople;
import org.countermatch.cohort.upload.Receipt;
import org.countermatch.cohort.upload.WriteTerms;
import org.countermatch.core.lab.Donor;
import org.countermatch.core.study.Study;
import org.countermatch.intake.BatchTables;
import org.countermatch.intake.people.TableAmendments;
import org.countermatch.io.json.Json;
import org.countermatch.service.http.Paging;
import org.countermatch.service.http.RequestBody;
import org.countermatch.service.http.ServiceCredential;
import org.hibernate.StatelessSession;

/** The assay lab's batches, and its results by code. */
@Path("/api/v1/studies/{study}")
@Produces(MediaType.APPLICATION_JSON)
public class BatchRoutes {
    private final StatelessSession session;
    private final Ledger ledger;
    private final StoredPeople people;
    private final LabWrites lab;
    private final Turns turns;
    private final ErasureReplay erasures;

    BatchRoutes(
            StatelessSession session,
            Ledger ledger,
            StoredPeople people,
            LabWrites lab,
            Turns turns,
            ErasureReplay erasures) {
        this.erasures = erasures;
        this.lab = lab;
        this.turns = turns;
        this.session = session;
        this.ledger = ledger;
        this.people = people;
    }

    /** It does not count the people, which would tell how many specimens are duplicates. */
    public record Answered(boolean dryRun, long rows, List<String> ignoredColumns, List<String> warnings) {}

    /** The body is the sets table, which the gateway fetches, since no service calls another. */
    @POST
    @Path("batches")
    public Map<String, List<Batches.Listed>> issue(
            @PathParam("study") String study, @Context UriInfo request, RequestBody body) {
        List<List<Donor>> sets = BatchTables.sets(body.source("sets"));
        Map<String, String> settings = new HashMap<>();
        request.getQueryParameters().forEach((key, values) -> settings.put(key, values.get(0)));
        return Map.of("batches", turns.take(study, () -> lab.issue(study, sets, settings)));
    }

    @GET
    @Path("batches")
    @Transactional
    public Map<String, List<Batches.Listed>> list(@PathParam("study") String study) {
        return Map.of("batches", new Batches(session, ledger.find(study).id).list());
    }

    /** It changes nothing, but needs the sets table too. */
    @POST
    @Path("batches/quality")
    @Transactional
    public Batches.Quality quality(@PathParam("study") String study, RequestBody body) {
        Study definition = ledger.find(study).study();
        Batches batches = new Batches(session, study);
        return batches.quality(
                definition,
                batches.progress(definition, BatchTables.sets(body.source("sets")), ids -> people.some(study, ids)));
    }

    @GET
    @Path("batches/key")
    @Produces("text/csv")
    @Transactional
    public Response key(@PathParam("study") String study) {
        erasures.await();
        long revision = ledger.find(study).revision;
        List<BatchTables.Place> places = new Batches(session, study).key();
        return Paging.csv(revision, out -> BatchTables.write(out, places, true));
    }

    @POST
    @Path("results")
    public Response results(
            @PathParam("study") String study,
            @Context HttpHeaders headers,
            @Context UriInfo request,
            RequestBody body) {
        WriteTerms write = RequestTerms.strictly(headers, request);
        TableAmendments read = BatchTables.results(ledger.find(study).study(), body.source("results"));
        return answer(turns.take(study, () -> lab.results(study, read, write)));
    }

    @POST
    @Path("results/withdraw")
    public Response withdraw(
            @PathParam("study") String study,
            @Context HttpHeaders headers,
            @Context UriInfo request,
            RequestBody body) {
        WriteTerms write = RequestTerms.strictly(headers, request);
        TableAmendments codes = BatchTables.codes(ledger.find(study).study(), body.source("results"));
        return answer(turns.take(study, () -> lab.withdrawResults(study, codes, write)));
    }

    static Response answer(Receipt receipt) {
        return Response.ok(new Answered(receipt.dryRun(), receipt.rows(), receipt.ignoredColumns(), receipt.warnings()))
                .header(Paging.REVISION, receipt.revision())
                .header(ServiceCredential.COUNTS, Json.write(receipt.changes()))
                .build();
    }
}
