package org.countermatch.cohort;

import jakarta.enterprise.context.ApplicationScoped;
import jakarta.transaction.Transactional;
import java.util.List;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.records.Eligibility;
import org.countermatch.core.records.Flow;
import org.countermatch.core.study.CohortRules;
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
    private final RecordWrites records;

    Restatements(StatelessSession session, Ledger ledger, People people, Revisions revisions, RecordWrites records) {
        this.records = records;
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
        // Records that no variable or rule reads are stored without their person.
        if (!records.erase(row, id) || !people.find(study, List.of(id)).isEmpty()) {
            erase(row, people.stored(study, id));
        }
        revisions.restate(row, "erasure");
        return row;
    }

    private void erase(StudyRow row, PersonRow stored) {
        Person person = stored.person();
        Subject observed = stored.observed(person);
        CohortRules rules = row.study().followUp();
        if (rules != null && observed != null) {
            Flow flow = row.flow();
            flow.add(Eligibility.of(rules, observed, person.data()), -1);
            row.setFlow(flow);
        }
        row.people -= person.subject() == null ? 0 : 1;
        row.cases -= stored.failed ? 1 : 0;
        row.levels = null;
        session.delete(stored);
    }

    /** Returns the revision that erases it. */
    long eraseStudy(String study) {
        StudyRow row = ledger.lock(study);
        long revision = row.revision + 1;
        session.createMutationQuery("delete Person where study = :study")
                .setParameter("study", study)
                .executeUpdate();
        records.eraseAll(row);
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
