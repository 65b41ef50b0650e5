package org.countermatch.fitter;

import jakarta.enterprise.context.ApplicationScoped;
import jakarta.transaction.Transactional;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.countermatch.core.Moment;
import org.countermatch.messaging.Chunks;
import org.countermatch.messaging.Inbox;
import org.countermatch.messaging.Revision;
import org.countermatch.messaging.Sql;
import org.countermatch.tables.Json;
import org.hibernate.LockMode;
import org.hibernate.StatelessSession;

/** Stores each revision's sets. It fits nothing, so a long fit never holds the next revision back. */
@ApplicationScoped
class Arrivals {
    private final StatelessSession session;
    private final Inbox inbox;
    private final Publisher publisher;

    Arrivals(StatelessSession session, Inbox inbox, Publisher publisher) {
        this.publisher = publisher;
        this.session = session;
        this.inbox = inbox;
    }

    /** Returns whether there was a revision to apply. */
    @Transactional
    boolean applyNext(String study) {
        Optional<Revision> revision = inbox.take(study);
        revision.ifPresent(this::apply);
        return revision.isPresent();
    }

    private void apply(Revision revision) {
        String study = revision.study();
        StudyRow row = Objects.requireNonNullElseGet(
                session.get(StudyRow.class, study, LockMode.PESSIMISTIC_WRITE), StudyRow::new);
        if (revision.erases()) {
            publisher.withdrawAll(study, revision.number());
            for (String rows : List.of("Observation where study", "Estimate where study", "Study where id")) {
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
                session.createMutationQuery("delete Observation where study = :study")
                        .setParameter("study", study)
                        .executeUpdate();
            }
            row.definition = Json.write(definition);
        });
        Moment completeThrough = revision.closing().completeThrough();
        row.id = study;
        row.revision = revision.number();
        row.completeThrough = completeThrough == null ? null : completeThrough.toString();
        session.upsert(row);
        Sql.batches(revision.withdrawnSets())
                .forEach(batch -> session.createMutationQuery("delete Observation where study = :study and id in :ids")
                        .setParameter("study", study)
                        .setParameterList("ids", batch)
                        .executeUpdate());
        store(revision.revisedSets().stream().map(set -> ObservationRow.of(study, set.id(), set)));
        revision.peopleChunks()
                .forEach(chunk -> store(
                        Chunks.people(chunk).stream().map(person -> ObservationRow.of(study, person.id(), person))));
    }

    private void store(Stream<ObservationRow> rows) {
        Sql.batches(rows.toList()).forEach(session::upsertMultiple);
    }
}
