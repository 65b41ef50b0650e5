package org.countermatch.cohort.http;

import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.UriInfo;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.countermatch.cohort.ledger.Ledger;
import org.countermatch.cohort.ledger.Restatements;
import org.countermatch.cohort.ledger.Turns;
import org.countermatch.cohort.ledger.Upgrades;
import org.countermatch.cohort.slips.Alarm;
import org.countermatch.cohort.study.StudyRow;
import org.countermatch.core.InputError;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Moment;
import org.countermatch.core.Words;
import org.countermatch.core.records.Flow;
import org.countermatch.core.study.Study;
import org.countermatch.intake.FeedRecord;
import org.countermatch.intake.StudyFiles;
import org.countermatch.intake.table.CellException;
import org.countermatch.intake.table.DateSpelling;
import org.countermatch.io.json.Documents;
import org.countermatch.service.http.RequestBody;
import org.jspecify.annotations.Nullable;

/** Studies, and how far their data is complete. */
@Path("/api/v1/studies")
@Produces(MediaType.APPLICATION_JSON)
public class StudyRoutes {
    private final Ledger ledger;
    private final Restatements restatements;
    private final Turns turns;

    StudyRoutes(Ledger ledger, Restatements restatements, Turns turns) {
        this.turns = turns;
        this.restatements = restatements;
        this.ledger = ledger;
    }

    /** A study as the system of record has it. */
    public record Standing(
            String id,
            long revision,
            long firstRevision,
            String etag,
            @Nullable Moment completeThrough,
            Map<String, Integer> counts,
            List<Flow.Step> flow,
            List<String> warnings,
            Study study) {
        static Standing of(StudyRow row, Ledger ledger) {
            return of(row, ledger, List.of());
        }

        static Standing of(StudyRow row, Ledger ledger, List<Alarm> alarms) {
            Study study = row.study();
            Flow flow = row.flow();
            return new Standing(
                    row.id,
                    row.revision,
                    ledger.firstRevision(row.id),
                    row.etag(),
                    row.horizon().completeThrough(),
                    Map.of("people", row.people, "cases", row.cases),
                    flow.steps(study.followUp(), row.people),
                    Stream.of(
                                    alarms.stream().map(Alarm::warning).toList(),
                                    study.doubts().values().stream()
                                            .distinct()
                                            .map(doubt -> "Estimates are withheld: " + doubt + ".")
                                            .toList(),
                                    Upgrades.warnings(row, LocalDate.now(ZoneOffset.UTC)),
                                    row.codeWarnings(),
                                    flow.warnings(),
                                    ledger.feedWarnings(row.id))
                            .flatMap(List::stream)
                            .toList(),
                    study);
        }
    }

    @GET
    public Map<String, List<Standing>> list() {
        return Map.of(
                "studies",
                ledger.all().stream().map(row -> Standing.of(row, ledger)).toList());
    }

    @GET
    @Path("{study}")
    public Standing get(@PathParam("study") String study) {
        return Standing.of(ledger.find(study), ledger);
    }

    @PUT
    @Path("{study}")
    public Response define(
            @PathParam("study") String id, @Context HttpHeaders headers, @Context UriInfo request, RequestBody body) {
        Study study = study(id, body);
        Ledger.Defined defined = turns.take(
                id,
                () -> ledger.define(
                        study,
                        headers.getHeaderString(HttpHeaders.IF_MATCH),
                        headers.getHeaderString(HttpHeaders.IF_NONE_MATCH),
                        RequestTerms.of(headers, request)));
        return Response.status(defined.created() ? Response.Status.CREATED : Response.Status.OK)
                .entity(Standing.of(defined.row(), ledger))
                .build();
    }

    static Study study(String id, RequestBody body) {
        Study study = StudyFiles.read(body.source("study"), id);
        if (!study.id().equals(id)) {
            throw new InvalidInputException(new InputError(
                    "study",
                    null,
                    "id",
                    "id " + Words.quote(study.id()) + " differs from the route's " + Words.quote(id)));
        }
        return study;
    }

    @PUT
    @Path("{study}/complete-through")
    public Standing completeThrough(
            @PathParam("study") String study,
            @Context HttpHeaders headers,
            @Context UriInfo request,
            RequestBody body) {
        Map<String, @Nullable Object> document = Documents.mapping(body.source("complete-through"));
        if (!document.keySet().equals(Set.of("time"))) {
            throw new InvalidInputException("complete-through: the body must have the one key \"time\"");
        }
        Ledger.Moved moved = turns.take(
                study,
                () -> ledger.completeThrough(
                        study,
                        FeedRecord.completeThrough(
                                inIso(document.get("time"), ledger.find(study).study())),
                        RequestTerms.of(headers, request)));
        return Standing.of(moved.row(), ledger, moved.alarms());
    }

    /** A date may be written as in the study's tables. A number stays one, even if it looks like 20141231. */
    private static @Nullable Object inIso(@Nullable Object time, Study study) {
        if (!(time instanceof String text) || Moment.parse(text) != null) {
            return time;
        }
        try {
            return Objects.toString(
                    new DateSpelling(
                                    question -> question.apply(text),
                                    study.format().dates())
                            .parse(text.strip()),
                    text.strip());
        } catch (CellException e) {
            throw new InvalidInputException(
                    Words.quote(text) + " " + e.getMessage() + ". A date such as 2020-12-31 is always understood.");
        }
    }

    @DELETE
    @Path("{study}")
    public Map<String, Long> erase(
            @PathParam("study") String study, @Context HttpHeaders headers, @Context UriInfo request) {
        RequestTerms.inEarnest(headers, request);
        return Map.of("revision", turns.take(study, () -> restatements.eraseStudy(study)));
    }
}
