package org.countermatch.sampler;

import jakarta.enterprise.context.ApplicationScoped;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.Parallel;
import org.countermatch.core.sampling.Resampling;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.sampling.Sampler;
import org.countermatch.core.sampling.SetChange;
import org.countermatch.core.sampling.WorkItem;
import org.countermatch.io.json.Json;
import org.countermatch.service.database.Sql;
import org.countermatch.service.event.Revision;
import org.hibernate.StatelessSession;

/** Writes what a revision changed, and no more, in the caller's transaction. */
@ApplicationScoped
class SampleStore {
    private final StatelessSession session;

    private final Sql sql;

    SampleStore(StatelessSession session, Sql sql) {
        this.sql = sql;
        this.session = session;
    }

    /** Returns the JSON of each revised set, in their order. */
    List<String> write(Revision revision, Resampling resampling, Sampler sampler) {
        String study = revision.study();
        List<SampledSet> revised = resampling.revised();
        List<String> records = Parallel.map(revised, Json::write);
        sql.delete(
                "sampled_set",
                study,
                Stream.concat(
                                resampling.withdrawn().stream(),
                                resampling.revised().stream().map(SampledSet::id))
                        .toList());
        sql.copy(
                "sampled_set (study, id, time, revision, record)",
                IntStream.range(0, revised.size()).boxed().toList(),
                i -> {
                    SampledSet set = revised.get(i);
                    return List.of(
                            study,
                            set.id(),
                            set.time() == null ? 0 : set.time().value(),
                            revision.number(),
                            records.get(i));
                });
        log(revision, resampling.changes());

        List<WorkItem> wanted;
        if (revision.definition().isPresent()) {
            sql.clear("work_item", study);
            wanted = sampler.worklist();
        } else {
            List<String> ids = List.copyOf(resampling.concerned());
            sql.delete("work_item", study, ids);
            wanted = ids.stream().flatMap(id -> sampler.toMeasure(id).stream()).toList();
        }
        sql.copy("work_item (study, id, variable)", wanted, item -> List.of(study, item.id(), item.variable()));
        return records;
    }

    void forEachSet(String study, Consumer<SampledSet> action) {
        sql.forEachText(
                "select record from sampled_set where study = ?",
                record -> action.accept(Json.read(record, SampledSet.class)),
                study);
    }

    /** A set's new counts replace its last in the log, which would otherwise grow as revisions × sets. */
    private void log(Revision revision, List<SetChange> changes) {
        Predicate<SetChange> replaceable = change -> change.kind() == SetChange.Kind.REWEIGHTED;
        sql.deleteWhere(
                "set_change",
                "replaceable and set_id = any(?)",
                revision.study(),
                changes.stream().filter(replaceable).map(SetChange::set).toList());
        List<String> records = Parallel.map(changes, Json::write);
        sql.copy(
                "set_change (study, revision, position, upload, set_id, person, record, replaceable)",
                IntStream.range(0, changes.size()).boxed().toList(),
                i -> Arrays.asList(
                        revision.study(),
                        revision.number(),
                        i,
                        revision.closing().cause(),
                        changes.get(i).set(),
                        changes.get(i).person(),
                        records.get(i),
                        replaceable.test(changes.get(i))));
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
}
