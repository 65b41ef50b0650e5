package org.countermatch.fitter;

import com.fasterxml.jackson.databind.util.RawValue;
import io.vertx.core.http.HttpServerRequest;
import jakarta.transaction.Transactional;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.UriInfo;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.countermatch.io.json.Json;
import org.countermatch.service.database.Sql;
import org.countermatch.service.delivery.Inbox;
import org.countermatch.service.delivery.Outbox;
import org.countermatch.service.http.Paging;
import org.countermatch.service.http.Problem;
import org.countermatch.service.http.ServiceCredential;
import org.hibernate.StatelessSession;
import org.hibernate.query.SelectionQuery;
import org.jspecify.annotations.Nullable;

/** Serves estimates: whole to those whom the gateway marks as analysts, and otherwise as they were published. */
@Path("/api/v1/studies/{study}")
public class EstimateRoutes {
    private static final int MOST_POINTS = 1000;

    private final StatelessSession session;
    private final Sql sql;
    private final Inbox inbox;
    private final Refits refits;
    private final Outbox outbox;
    private final HttpServerRequest caller;

    EstimateRoutes(
            StatelessSession session, Sql sql, Inbox inbox, Refits refits, Outbox outbox, HttpServerRequest caller) {
        this.caller = caller;
        this.outbox = outbox;
        this.session = session;
        this.sql = sql;
        this.inbox = inbox;
        this.refits = refits;
    }

    /** How far a study has been fitted, why it has stopped if it has, and the keys whose estimates the broker refused. */
    public record Standing(long revision, @Nullable String fault, List<String> unpublished) {}

    @GET
    @Transactional
    public Response standing(@PathParam("study") String study) {
        long revision = snapshot(study);
        FittedStudyRow row = session.get(FittedStudyRow.class, study);
        String fault = inbox.fault(study);
        return Paging.json(
                revision,
                new Standing(revision, fault != null || row == null ? fault : row.fault, outbox.setAside(study + "/")));
    }

    @GET
    @Path("estimates")
    @Transactional
    public Response latest(@PathParam("study") String study) {
        long revision = snapshot(study);
        List<String> records = session.createSelectionQuery(
                        "select e.record from Estimate e where e.study = :study and e.current order by e.model",
                        String.class)
                .setParameter("study", study)
                .getResultList();
        return Paging.json(revision, Map.of("revision", revision, "estimates", shown(study, records)));
    }

    @GET
    @Path("estimates/{model}")
    @Transactional
    public Response latest(@PathParam("study") String study, @PathParam("model") String model) {
        long revision = snapshot(study);
        String record = ofModel(study, model, " and e.current").getSingleResultOrNull();
        if (record == null) {
            throw noEstimate(model);
        }
        return Paging.json(revision, shown(study, List.of(record)).get(0));
    }

    @GET
    @Path("estimates/{model}/history")
    @Transactional
    public Response history(
            @PathParam("study") String study, @PathParam("model") String model, @Context UriInfo request) {
        long revision = snapshot(study);
        Paging paging = Paging.of(request);
        SelectionQuery<String> query = ofModel(study, model, " order by e.revision");
        long total = query.getResultCount();
        if (total == 0) {
            throw noEstimate(model);
        }
        return paging.page(
                revision,
                total,
                "estimates",
                shown(
                        study,
                        query.setFirstResult(paging.offset())
                                .setMaxResults(paging.limit())
                                .getResultList()));
    }

    @GET
    @Path("estimates/{model}/trend")
    @Transactional
    public Response trend(
            @PathParam("study") String study,
            @PathParam("model") String model,
            @QueryParam("after") @DefaultValue("0") String after) {
        if (!after.matches("\\d{1,18}")) {
            throw new InvalidInputException("after must be a revision");
        }
        long revision = snapshot(study);
        List<TrendPoint> points = session.createSelectionQuery(
                        "from Estimate where study = :study and model = :model and revision > :after order by revision desc",
                        EstimateRow.class)
                .setParameter("study", study)
                .setParameter("model", model)
                .setParameter("after", Long.parseLong(after))
                .setMaxResults(MOST_POINTS)
                .getResultStream()
                .map(TrendPoint::of)
                .sorted(Comparator.comparingLong(TrendPoint::revision))
                .toList();
        return Paging.json(revision, Map.of("revision", revision, "points", points));
    }

    @POST
    @Path("refit")
    public Response refit(@PathParam("study") String study) {
        refits.ask(study);
        return Response.accepted().build();
    }

    /** Returns the fitted revision, which is 0 before the first fit. */
    private long snapshot(String study) {
        sql.beginSnapshot();
        FittedStudyRow row = session.get(FittedStudyRow.class, study);
        return row == null ? 0 : row.fittedRevision;
    }

    private SelectionQuery<String> ofModel(String study, String model, String rest) {
        return session.createSelectionQuery(
                        "select e.record from Estimate e where e.study = :study and e.model = :model" + rest,
                        String.class)
                .setParameter("study", study)
                .setParameter("model", model);
    }

    private List<RawValue> shown(String study, List<String> records) {
        FittedStudyRow row = session.get(FittedStudyRow.class, study);
        boolean whole = Boolean.parseBoolean(caller.getHeader(ServiceCredential.WHOLE_ESTIMATES));
        return records.stream()
                .map(record -> new RawValue(whole ? record : Json.write(row.publicPart(record))))
                .toList();
    }

    private static WebApplicationException noEstimate(String model) {
        return Problem.notFound("There is no estimate of a model " + Words.quote(model)
                + ". Check the name, or wait for the next refit.");
    }
}
