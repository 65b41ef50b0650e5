package org.countermatch.sampler;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import jakarta.transaction.Transactional;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.UriInfo;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.countermatch.core.Moment;
import org.countermatch.core.sampling.SampleSummary;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.sampling.SetChange;
import org.countermatch.core.sampling.WorkItem;
import org.countermatch.core.sampling.inclusion.Inclusion;
import org.countermatch.core.study.Study;
import org.countermatch.io.csv.CsvOutput;
import org.countermatch.io.csv.SetsTable;
import org.countermatch.io.json.Json;
import org.countermatch.service.database.Sql;
import org.countermatch.service.delivery.Inbox;
import org.countermatch.service.http.Paging;
import org.hibernate.StatelessSession;
import org.hibernate.query.SelectionQuery;
import org.jspecify.annotations.Nullable;

/** Each answer is read from one snapshot, so it shows one whole revision. */
@Path("/api/v1/studies/{study}")
@Transactional
public class SampleRoutes {
    private final StatelessSession session;
    private final Sql sql;
    private final Inbox inbox;
    private final PeopleLog log;

    SampleRoutes(StatelessSession session, Sql sql, Inbox inbox, PeopleLog log) {
        this.log = log;
        this.session = session;
        this.sql = sql;
        this.inbox = inbox;
    }

    /** How far a study has been sampled, and why it has stopped, if it has. */
    public record Standing(
            long revision,
            @Nullable SampleSummary summary,
            long replacedControls,
            @Nullable String fault) {}

    /** A set with its rows of the sets table, and the revision that last changed it. */
    public record ListedSet(
            String set,
            @Nullable Moment time,
            boolean open,
            long revision,
            List<Map<String, @Nullable Object>> members) {}

    /** A change, with the revision that made it and what was sent to make that. */
    public record ListedChange(
            long revision, String upload, @JsonUnwrapped SetChange change) {}

    @GET
    public Response standing(@PathParam("study") String study) {
        SampledStudyRow row = snapshot(study);
        SampleSummary summary = row.revision == 0 ? null : Json.read(row.summary, SampleSummary.class);
        return Paging.json(row.revision, new Standing(row.revision, summary, row.replacedControls, inbox.fault(study)));
    }

    @GET
    @Path("sets")
    public Response sets(
            @PathParam("study") String id,
            @QueryParam("person") @Nullable String person,
            @QueryParam("set") @Nullable String named,
            @Context UriInfo request,
            @Context HttpHeaders headers) {
        SampledStudyRow row = snapshot(id);
        Study study = row.revision == 0 ? Study.of(Map.of("id", "unsampled")) : row.study();
        SelectionQuery<SetRow> query = session.createSelectionQuery(
                        "from SampledSet where study = :study order by time, id", SetRow.class)
                .setParameter("study", id);
        Supplier<List<SampledSet>> all = () -> query.getResultList().stream()
                .map(SetRow::set)
                .sorted(SampledSet.ORDER)
                .toList();
        Inclusion chances =
                row.revision > 0 && "true".equals(request.getQueryParameters().getFirst("inclusion"))
                        ? Inclusion.of(study, log.read(id), row.horizon(), all.get())
                        : null;
        Function<SetRow, ListedSet> listed = each -> {
            SampledSet set = each.set();
            return new ListedSet(set.id(), set.time(), set.open(), each.revision, SetsTable.rows(study, set, chances));
        };
        List<SetRow> found = person == null && named == null ? null : search(id, person, named);
        if (Paging.wantsJson(headers) && found == null) {
            return page(row, request, query, "sets", listed);
        }
        if (Paging.wantsJson(headers) && found != null) {
            Paging paging = Paging.of(request);
            return paging.page(
                    row.revision,
                    found.size(),
                    "sets",
                    found.stream()
                            .skip(paging.offset())
                            .limit(paging.limit())
                            .map(listed)
                            .toList());
        }
        List<SampledSet> sets =
                found == null ? all.get() : found.stream().map(SetRow::set).toList();
        return Paging.csv(row.revision, out -> SetsTable.write(out, study, sets, chances));
    }

    @GET
    @Path("worklist")
    public Response worklist(@PathParam("study") String study, @Context UriInfo request, @Context HttpHeaders headers) {
        SampledStudyRow row = snapshot(study);
        if (Paging.wantsJson(headers)) {
            SelectionQuery<WorkItemRow> query = session.createSelectionQuery(
                            "from WorkItem where study = :study order by id, variable", WorkItemRow.class)
                    .setParameter("study", study);
            return page(row, request, query, "worklist", each -> new WorkItem(each.id, each.variable));
        }
        List<WorkItem> items = sql.query(
                "select id, variable from work_item where study = ? order by id, variable",
                found -> new WorkItem(found.getString(1), found.getString(2)),
                study);
        return Paging.csv(row.revision, out -> CsvOutput.worklist(out, items));
    }

    @GET
    @Path("changes")
    public Response changes(
            @PathParam("study") String study,
            @QueryParam("person") @Nullable String person,
            @QueryParam("set") @Nullable String set,
            @Context UriInfo request) {
        SampledStudyRow row = snapshot(study);
        Map<String, String> filters = new TreeMap<>(Map.of("study", study));
        filters.compute("person", (key, absent) -> person);
        filters.compute("setId", (key, absent) -> set);
        String where =
                filters.keySet().stream().map(field -> field + " = :" + field).collect(Collectors.joining(" and "));
        SelectionQuery<ChangeRow> query = session.createSelectionQuery(
                "from SetChange where " + where + " order by revision, position", ChangeRow.class);
        filters.forEach(query::setParameter);
        return page(
                row,
                request,
                query,
                "changes",
                each -> new ListedChange(each.revision, each.upload, Json.read(each.record, SetChange.class)));
    }

    /** The database finds the sets that have the person's id anywhere, which may be as a value. */
    private List<SetRow> search(String study, @Nullable String person, @Nullable String set) {
        return session
                .createSelectionQuery(
                        "from SampledSet where study = :study and (:anySet = true or id = :set) and locate(:person, record) > 0 order by time, id",
                        SetRow.class)
                .setParameter("study", study)
                .setParameter("anySet", set == null)
                .setParameter("set", Objects.toString(set, ""))
                .setParameter("person", person == null ? "" : Json.write(person))
                .getResultList()
                .stream()
                .filter(row -> person == null
                        || row.set().members().stream()
                                .anyMatch(member -> member.id().equals(person)))
                .toList();
    }

    /** A study that has not arrived yet is at revision 0. */
    private SampledStudyRow snapshot(String study) {
        sql.beginSnapshot();
        return Objects.requireNonNullElseGet(session.get(SampledStudyRow.class, study), SampledStudyRow::new);
    }

    private static <R> Response page(
            SampledStudyRow row, UriInfo request, SelectionQuery<R> query, String key, Function<R, ?> item) {
        Paging paging = Paging.of(request);
        long total = query.getResultCount();
        return paging.page(
                row.revision,
                total,
                key,
                query.setFirstResult(paging.offset()).setMaxResults(paging.limit()).getResultList().stream()
                        .map(item)
                        .toList());
    }
}
