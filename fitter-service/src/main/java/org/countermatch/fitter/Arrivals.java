package org.countermatch.fitter;

import io.quarkus.narayana.jta.QuarkusTransaction;
import jakarta.enterprise.context.ApplicationScoped;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import org.countermatch.core.Moment;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.io.json.Json;
import org.countermatch.service.database.Sql;
import org.countermatch.service.delivery.Inbox;
import org.countermatch.service.event.Chunks;
import org.countermatch.service.event.Revision;
import org.hibernate.LockMode;
import org.hibernate.StatelessSession;
import org.jspecify.annotations.Nullable;

/** Stores each revision's sets. It fits nothing, so a long fit never holds the next revision back. */
@ApplicationScoped
class Arrivals {
    private static final int MOST_CHUNKS_KEPT = 16;

    private final StatelessSession session;
    private final Sql sql;
    private final Inbox inbox;
    private final Publisher publisher;
    private final FitDataCache cache;
    private final Refits refits;

    /** @param delta null where the revision does more than change some of the data */
    private record Applied(long revision, FitData.@Nullable Delta delta, boolean redefines) {}

    Arrivals(StatelessSession session, Sql sql, Inbox inbox, Publisher publisher, FitDataCache cache, Refits refits) {
        this.refits = refits;
        this.cache = cache;
        this.sql = sql;
        this.publisher = publisher;
        this.session = session;
        this.inbox = inbox;
    }

    /** Returns whether there was a revision to apply. */
    boolean applyNext(String study) {
        Optional<Applied> applied = QuarkusTransaction.requiringNew()
                .call(() -> inbox.apply(study, revision -> {
                    apply(revision);
                    boolean redefines =
                            revision.erases() || revision.definition().isPresent();
                    boolean small = !redefines
                            && revision.readoutChunks().isEmpty()
                            && revision.analytes().isEmpty()
                            && revision.peopleChunks().size() <= MOST_CHUNKS_KEPT;
                    return new Applied(
                            revision.number(),
                            small
                                    ? new FitData.Delta(
                                            revision.revisedSets(),
                                            revision.withdrawnSets(),
                                            List.copyOf(revision.peopleChunks()))
                                    : null,
                            redefines);
                }));
        applied.ifPresent(done -> cache.arrived(study, done.revision(), done.delta()));
        applied.filter(Applied::redefines).ifPresent(done -> refits.redefine(study, done.revision()));
        return applied.isPresent();
    }

    private void apply(Revision revision) {
        String study = revision.study();
        FittedStudyRow row = Objects.requireNonNullElseGet(
                session.get(FittedStudyRow.class, study, LockMode.PESSIMISTIC_WRITE), FittedStudyRow::new);
        new FittedPanels(sql, study).apply(revision);
        if (revision.erases()) {
            publisher.withdrawAll(study, revision.number());
            sql.clear("observation", study);
            sql.clear("cohort_person", study);
            for (String rows : List.of("Estimate where study", "Study where id")) {
                session.createMutationQuery("delete " + rows + " = :study")
                        .setParameter("study", study)
                        .executeUpdate();
            }
            return;
        }
        row.firstRevision = row.revision == 0 ? revision.number() : row.firstRevision;
        revision.definition().ifPresent(definition -> {
            if (row.revision > 0
                    && (revision.restates()
                            || row.fullCohort() != definition.design().wholeCohort())) {
                sql.clear("observation", study);
            }
            if (revision.restates() || !definition.needsCohort()) {
                sql.clear("cohort_person", study);
            }
            row.definition = Json.write(definition);
            row.refitsAsked += revision.restates() ? 1 : 0;
        });
        Moment completeThrough = revision.closing().completeThrough();
        row.id = study;
        row.revision = revision.number();
        row.completeThrough = completeThrough == null ? null : completeThrough.toString();
        session.upsert(row);
        sql.delete("observation", study, revision.withdrawnSets());
        store(
                "observation",
                study,
                revision.revisedSets().parallelStream().collect(Collectors.toMap(SampledSet::id, Json::write)));
        String people = revision.peopleChunks().isEmpty() || row.fullCohort() ? "observation" : "cohort_person";
        for (String chunk : revision.peopleChunks()) {
            Map<String, String> records = new LinkedHashMap<>();
            Chunks.forEachRecord(chunk, records::put);
            store(people, study, records);
        }
    }

    private void store(String table, String study, Map<String, String> records) {
        List<String> ids = List.copyOf(records.keySet());
        sql.delete(table, study, ids);
        sql.copy(table + " (study, id, record)", ids, id -> Arrays.asList(study, id, records.get(id)));
    }
}
