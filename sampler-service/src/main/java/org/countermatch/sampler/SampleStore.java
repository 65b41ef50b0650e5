package org.countermatch.sampler;

import jakarta.enterprise.context.ApplicationScoped;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.countermatch.core.sampling.Resampling;
import org.countermatch.core.sampling.Sampler;
import org.countermatch.core.sampling.SetChange;
import org.countermatch.core.sampling.WorkItem;
import org.countermatch.messaging.Revision;
import org.countermatch.messaging.Sql;
import org.countermatch.tables.Json;
import org.hibernate.StatelessSession;
import org.jspecify.annotations.Nullable;

/** Writes what a revision changed, and no more, in the caller's transaction. */
@ApplicationScoped
class SampleStore {
    private final StatelessSession session;

    private final Sql sql;

    SampleStore(StatelessSession session, Sql sql) {
        this.sql = sql;
        this.session = session;
    }

    void write(Revision revision, Resampling resampling, Sampler sampler) {
        String study = revision.study();
        Sql.batches(resampling.revised())
                .forEach(batch -> session.upsertMultiple(
                        batch.stream().map(set -> SetRow.of(revision, set)).toList()));
        delete("SampledSet", study, resampling.withdrawn());
        List<SetChange> changes = resampling.changes();
        insert(
                "set_change (study, revision, position, upload, set_id, person, record)",
                IntStream.range(0, changes.size()).boxed().toList(),
                i -> Arrays.asList(
                        study,
                        revision.number(),
                        i,
                        revision.closing().cause(),
                        changes.get(i).set(),
                        changes.get(i).person(),
                        Json.write(changes.get(i))));

        List<WorkItem> wanted;
        if (revision.definition().isPresent()) {
            session.createMutationQuery("delete WorkItem where study = :study")
                    .setParameter("study", study)
                    .executeUpdate();
            wanted = sampler.worklist();
        } else {
            List<String> ids = List.copyOf(resampling.concerned());
            delete("WorkItem", study, ids);
            wanted = ids.stream().flatMap(id -> sampler.toMeasure(id).stream()).toList();
        }
        insert("work_item (study, id, variable)", wanted, item -> List.of(study, item.id(), item.variable()));
    }

    /** Removes every mention of these people, who are by now in no set. A set that was named for one goes with them. */
    void erase(String study, List<String> ids, boolean namedForCases) {

        Sql.batches(ids)
                .forEach(batch -> session.createMutationQuery(
                                "delete SetChange where study = :study and (person in :ids or (:named = true and setId in :ids))")
                        .setParameter("study", study)
                        .setParameter("named", namedForCases)
                        .setParameterList("ids", batch)
                        .executeUpdate());
    }

    void erase(String study) {
        for (String rows :
                List.of("SampledSet where study", "WorkItem where study", "SetChange where study", "Study where id")) {

            session.createMutationQuery("delete " + rows + " = :study")
                    .setParameter("study", study)
                    .executeUpdate();
        }
    }

    private <T> void insert(String target, List<T> items, Function<T, List<? extends @Nullable Object>> row) {
        Sql.batches(items).forEach(batch -> sql.copy(target, batch.stream().map(row)));
    }

    private void delete(String entity, String study, List<String> ids) {
        Sql.batches(ids)
                .forEach(batch -> session.createMutationQuery(
                                "delete " + entity + " where study = :study and id in :ids")
                        .setParameter("study", study)
                        .setParameterList("ids", batch)
                        .executeUpdate());
    }
}
