package org.countermatch.cohort;

import jakarta.enterprise.context.ApplicationScoped;
import jakarta.transaction.Transactional;
import java.util.ArrayList;
import java.util.List;
import org.countermatch.messaging.Event;
import org.countermatch.messaging.Outbox;
import org.countermatch.messaging.Revision;
import org.countermatch.messaging.Topic;
import org.hibernate.StatelessSession;

/**
 * Rebuilding and erasing. Both send a revision that stands for the whole study, after which a service downstream holds
 * what that revision says and nothing else, whatever it held or missed before.
 */
@ApplicationScoped
@Transactional
class Restatements {
    private final StatelessSession session;
    private final Ledger ledger;
    private final People people;
    private final Outbox outbox;

    Restatements(StatelessSession session, Ledger ledger, People people, Outbox outbox) {
        this.session = session;
        this.ledger = ledger;
        this.people = people;
        this.outbox = outbox;
    }

    /** The new revision is higher than {@code above}, which matters after this database was restored from a backup. */
    StudyRow rebuild(String study, long above) {
        StudyRow row = ledger.lock(study);
        row.revision = Math.max(row.revision, above);
        restate(row, "rebuild");
        return row;
    }

    StudyRow erasePerson(String study, String id) {
        StudyRow row = ledger.lock(study);
        PersonRow person = people.stored(study, id);
        row.people -= person.person().subject() == null ? 0 : 1;
        row.cases -= person.failed ? 1 : 0;
        session.delete(person);
        restate(row, "erasure");
        return row;
    }

    /** Returns the revision that erases it. */
    long eraseStudy(String study) {
        StudyRow row = ledger.lock(study);
        long revision = row.revision + 1;
        session.createMutationQuery("delete Person where study = :study")
                .setParameter("study", study)
                .executeUpdate();
        session.delete(row);
        session.createNativeMutationQuery(
                        "insert into erased_study values (:id, :revision) on conflict (id) do update set revision = :revision")
                .setParameter("id", study)
                .setParameter("revision", revision)
                .executeUpdate();
        outbox.send(
                Topic.COHORT_EVENTS,
                new Revision(
                        study,
                        revision,
                        List.of(new Event.StudyErased(true), new Event.RevisionCommitted("erasure", null))));
        return revision;
    }

    private void restate(StudyRow row, String cause) {
        List<Event> events = new ArrayList<>(List.of(new Event.StudyRestated(row.study())));
        events.addAll(Outbox.chunks(people.all(row.id, false), Event.PeopleChanged::new));
        events.add(new Event.RevisionCommitted(cause, row.horizon().completeThrough()));
        row.revision++;
        session.update(row);
        outbox.send(Topic.COHORT_EVENTS, new Revision(row.id, row.revision, events));
    }
}
