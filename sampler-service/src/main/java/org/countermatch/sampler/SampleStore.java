package org.countermatch.sampler;

import jakarta.enterprise.context.ApplicationScoped;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.sampling.Resampling;
import org.countermatch.core.sampling.Sampler;
import org.countermatch.core.sampling.SetChange;
import org.countermatch.core.sampling.WorkItem;
import org.countermatch.messaging.Revision;
import org.countermatch.messaging.Sql;
import org.countermatch.tables.Json;
import org.hibernate.StatelessSession;

/** Writes what a revision changed, and no more, in the caller's transaction. */
@ApplicationScoped
class SampleStore {
    private final StatelessSession session;

    SampleStore(StatelessSession session) {
        this.session = session;
    }

    List<Person> people(String study) {
        try (Stream<String> records = session.createSelectionQuery(
                        "select record from Person where study = :study", String.class)
                .setParameter("study", study)
                .setFetchSize(1000)
                .getResultStream()) {
            return records.map(record -> Json.read(record, Person.class)).toList();
        }
    }

    void write(Revision revision, List<Person> people, Resampling resampling, Sampler sampler) {
        String study = revision.study();
        Sql.batches(people)
                .forEach(batch -> session.upsertMultiple(batch.stream()
                        .map(person -> PersonRow.of(study, person))
                        .toList()));
        Sql.batches(resampling.revised())
                .forEach(batch -> session.upsertMultiple(
                        batch.stream().map(set -> SetRow.of(revision, set)).toList()));
        delete("SampledSet", study, resampling.withdrawn());
        List<SetChange> changes = resampling.changes();
        insert(IntStream.range(0, changes.size()).mapToObj(i -> ChangeRow.of(revision, i, changes.get(i))));

        List<WorkItem> wanted;
        if (revision.definition().isPresent()) {
            session.createMutationQuery("delete WorkItem where study = :study")
                    .setParameter("study", study)
                    .executeUpdate();
            wanted = sampler.worklist();
        } else {
            List<String> ids = Stream.concat(people.stream().map(Person::id), resampling.concerned().stream())
                    .distinct()
                    .toList();
            delete("WorkItem", study, ids);
            wanted = ids.stream().flatMap(id -> sampler.toMeasure(id).stream()).toList();
        }
        insert(wanted.stream().map(item -> WorkItemRow.of(study, item)));
    }

    List<String> idsOtherThan(String study, List<Person> people) {
        Set<String> kept = people.stream().map(Person::id).collect(Collectors.toSet());
        return session
                .createSelectionQuery("select id from Person where study = :study", String.class)
                .setParameter("study", study)
                .getResultList()
                .stream()
                .filter(id -> !kept.contains(id))
                .toList();
    }

    /** Removes every mention of these people, who are by now in no set. A set that was named for one goes with them. */
    void erase(String study, List<String> ids, boolean namedForCases) {
        delete("Person", study, ids);
        Sql.batches(ids)
                .forEach(batch -> session.createMutationQuery(
                                "delete SetChange where study = :study and (person in :ids or (:named = true and setId in :ids))")
                        .setParameter("study", study)
                        .setParameter("named", namedForCases)
                        .setParameterList("ids", batch)
                        .executeUpdate());
    }

    void erase(String study) {
        for (String rows : List.of(
                "Person where study",
                "SampledSet where study",
                "WorkItem where study",
                "SetChange where study",
                "Study where id")) {
            session.createMutationQuery("delete " + rows + " = :study")
                    .setParameter("study", study)
                    .executeUpdate();
        }
    }

    private void insert(Stream<?> rows) {
        Sql.batches(rows.toList()).forEach(session::insertMultiple);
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
