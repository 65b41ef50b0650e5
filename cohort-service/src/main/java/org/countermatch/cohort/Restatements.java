package org.countermatch.cohort;

import jakarta.enterprise.context.ApplicationScoped;
import jakarta.transaction.Transactional;
import org.countermatch.messaging.Event;
import org.countermatch.messaging.RevisionWriter;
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
    private final Revisions revisions;

    Restatements(StatelessSession session, Ledger ledger, People people, Revisions revisions) {
        this.session = session;
        this.ledger = ledger;
        this.people = people;
        this.revisions = revisions;
    }

    /** The new revision is higher than {@code above}, which matters after this database was restored from a backup. */
    StudyRow rebuild(String study, long above) {
        StudyRow row = ledger.lock(study);
        row.revision = Math.max(row.revision, above);
        revisions.restate(row, "rebuild");
        return row;
    }

    StudyRow erasePerson(String study, String id) {
        StudyRow row = ledger.lock(study);
        PersonRow person = people.stored(study, id);
        row.people -= person.person().subject() == null ? 0 : 1;
        row.cases -= person.failed ? 1 : 0;
        row.levels = null;
        session.delete(person);
        revisions.restate(row, "erasure");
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
        RevisionWriter erasure = revisions.begin(row);
        erasure.add(new Event.StudyErased(true));
        erasure.commit(new Event.RevisionCommitted("erasure", null));
        return revision;
    }
}
