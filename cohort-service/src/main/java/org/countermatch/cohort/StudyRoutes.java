package org.countermatch.cohort;

import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.io.IOException;
import java.io.InputStream;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.countermatch.core.InputError;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Moment;
import org.countermatch.core.Words;
import org.countermatch.core.records.Flow;
import org.countermatch.core.study.Study;
import org.countermatch.tables.Documents;
import org.countermatch.tables.Limits;
import org.countermatch.tables.Source;
import org.jspecify.annotations.Nullable;

/** Studies, and how far their data is complete. */
@Path("/api/v1/studies")
@Produces(MediaType.APPLICATION_JSON)
public class StudyRoutes {
    private final Ledger ledger;
    private final Restatements restatements;

    StudyRoutes(Ledger ledger, Restatements restatements) {
        this.restatements = restatements;
        this.ledger = ledger;
    }

    /** A study as the system of record has it. */
    public record Standing(
            String id,
            long revision,
            @Nullable Moment completeThrough,
            Map<String, Integer> counts,
            List<Flow.Step> flow,
            List<String> warnings,
            Study study) {
        static Standing of(StudyRow row) {
            Study study = row.study();
            Flow flow = row.flow();
            return new Standing(
                    row.id,
                    row.revision,
                    row.horizon().completeThrough(),
                    Map.of("people", row.people, "cases", row.cases),
                    flow.steps(study.followUp(), row.people),
                    Stream.concat(
                                    row.codeWarnings().stream(),
                                    flow
                                            .warnings(study.followUp(), row.horizon(), LocalDate.now(ZoneOffset.UTC))
                                            .stream())
                            .toList(),
                    study);
        }
    }

    @GET
    public Map<String, List<Standing>> list() {
        return Map.of("studies", ledger.all().stream().map(Standing::of).toList());
    }

    @GET
    @Path("{study}")
    public Standing get(@PathParam("study") String study) {
        return Standing.of(ledger.find(study));
    }

    @PUT
    @Path("{study}")
    public Response define(@PathParam("study") String id, InputStream body) throws IOException {
        Study study = Documents.study(document("study", body), id);
        if (!study.id().equals(id)) {
            throw new InvalidInputException(new InputError(
                    "study",
                    null,
                    "id",
                    "id " + Words.quote(study.id()) + " differs from the route's " + Words.quote(id)));
        }
        Ledger.Defined defined = ledger.define(study);
        return Response.status(defined.created() ? Response.Status.CREATED : Response.Status.OK)
                .entity(Standing.of(defined.row()))
                .build();
    }

    @PUT
    @Path("{study}/complete-through")
    public Standing completeThrough(@PathParam("study") String study, InputStream body) throws IOException {
        Map<String, @Nullable Object> document = Documents.mapping(document("complete-through", body));
        if (!document.keySet().equals(Set.of("time"))) {
            throw new InvalidInputException("complete-through: the body must have the one key \"time\"");
        }
        return Standing.of(ledger.completeThrough(study, time(document.get("time"))));
    }

    @DELETE
    @Path("{study}")
    public Map<String, Long> erase(@PathParam("study") String study) {
        return Map.of("revision", restatements.eraseStudy(study));
    }

    static @Nullable Moment time(@Nullable Object given) {
        Moment time = given == null ? null : Moment.parse(given.toString());
        if (given != null && time == null) {
            throw new InvalidInputException(new InputError(
                    "complete-through",
                    null,
                    "time",
                    "time " + Words.quote(given.toString()) + " is neither a number nor a date such as 2020-12-31"));
        }
        return time;
    }

    private static Source document(String name, InputStream body) throws IOException {
        return Source.of(name, body.readNBytes(Limits.DOCUMENT_BYTES + 1));
    }
}
