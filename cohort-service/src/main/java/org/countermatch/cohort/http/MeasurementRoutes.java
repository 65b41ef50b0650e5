package org.countermatch.cohort.http;

import jakarta.transaction.Transactional;
import jakarta.ws.rs.DELETE;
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
import jakarta.ws.rs.core.UriInfo;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.countermatch.cohort.ledger.ErasureReplay;
import org.countermatch.cohort.ledger.LabWrites;
import org.countermatch.cohort.ledger.Ledger;
import org.countermatch.cohort.ledger.Turns;
import org.countermatch.cohort.study.StoredPeople;
import org.countermatch.cohort.upload.Receipt;
import org.countermatch.cohort.upload.WriteTerms;
import org.countermatch.core.cohort.Person;
import org.countermatch.intake.people.Intake;
import org.countermatch.intake.people.TableAmendments;
import org.countermatch.io.csv.CsvOutput;
import org.countermatch.service.http.Paging;
import org.countermatch.service.http.RequestBody;
import org.jspecify.annotations.Nullable;

/** What a lab that knows people by id can see and take back: their measured values, and the marks of those who cannot be measured. */
@Path("/api/v1/studies/{study}")
@Produces(MediaType.APPLICATION_JSON)
public class MeasurementRoutes {
    private final Ledger ledger;
    private final LabWrites lab;
    private final StoredPeople people;
    private final Turns turns;
    private final ErasureReplay erasures;

    MeasurementRoutes(Ledger ledger, LabWrites lab, StoredPeople people, Turns turns, ErasureReplay erasures) {
        this.erasures = erasures;
        this.ledger = ledger;
        this.lab = lab;
        this.people = people;
        this.turns = turns;
    }

    @DELETE
    @Path("measurements/{id}")
    public Receipt withdraw(
            @PathParam("study") String study,
            @PathParam("id") String id,
            @QueryParam("variable") @Nullable String only,
            @Context HttpHeaders headers,
            @Context UriInfo request) {
        return turns.take(study, () -> lab.withdrawMeasurements(study, id, only, RequestTerms.of(headers, request)));
    }

    /** In the layout that they are sent in, and lifted in. */
    @GET
    @Path("unmeasurable")
    @Produces({"text/csv", MediaType.APPLICATION_JSON})
    @Transactional
    public Response marks(@PathParam("study") String study, @Context HttpHeaders headers, @Context UriInfo request) {
        erasures.await();
        long revision = ledger.find(study).revision;
        List<Map<String, String>> marks = people.unmeasurable(study).stream()
                .flatMap(person -> new TreeMap<>(person.unmeasurable())
                        .entrySet().stream()
                                .map(mark -> Map.of(
                                        "id", person.id(),
                                        "variable", mark.getKey().equals(Person.EVERY_VARIABLE) ? "" : mark.getKey(),
                                        "reason", mark.getValue())))
                .toList();
        if (!Paging.wantsJson(headers)) {
            return Paging.csv(
                    revision, out -> CsvOutput.write(out, List.of("id", "variable", "reason"), marks.stream()));
        }
        Paging paging = Paging.of(request);
        return paging.page(
                revision,
                marks.size(),
                "unmeasurable",
                marks.stream().skip(paging.offset()).limit(paging.limit()).toList());
    }

    @DELETE
    @Path("unmeasurable/{id}")
    public Receipt liftOne(
            @PathParam("study") String study,
            @PathParam("id") String id,
            @Context HttpHeaders headers,
            @Context UriInfo request) {
        return turns.take(study, () -> lab.liftMarks(study, id, RequestTerms.of(headers, request)));
    }

    @POST
    @Path("unmeasurable/lift")
    public Receipt lift(
            @PathParam("study") String study,
            @Context HttpHeaders headers,
            @Context UriInfo request,
            RequestBody body) {
        WriteTerms write = RequestTerms.strictly(headers, request);
        TableAmendments marks =
                Intake.UNMEASURABLE.read(ledger.find(study).study(), body.source(Intake.UNMEASURABLE.table()));
        return turns.take(study, () -> lab.liftMarks(study, marks, write));
    }
}
