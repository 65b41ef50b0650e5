package org.countermatch.cohort;

import jakarta.enterprise.context.ApplicationScoped;
import java.util.ArrayList;
import java.util.List;
import org.countermatch.core.sampling.StrataResolution;
import org.countermatch.core.study.CounterMatching;
import org.countermatch.core.study.Strata;
import org.countermatch.core.study.Study;
import org.countermatch.messaging.Event;
import org.countermatch.messaging.Outbox;
import org.countermatch.messaging.Revision;
import org.countermatch.messaging.Topic;
import org.countermatch.tables.Json;
import org.hibernate.StatelessSession;

/** Closes a write as the study's next revision, and puts its events into the outbox. */
@ApplicationScoped
class Revisions {
    private final StatelessSession session;
    private final People people;
    private final Outbox outbox;

    Revisions(StatelessSession session, People people, Outbox outbox) {
        this.session = session;
        this.people = people;
        this.outbox = outbox;
    }

    /** The row has to be locked, and the people written. Strata that were waiting for this data are resolved with it. */
    void commit(StudyRow row, String cause, boolean redefined, List<Event> changes) {
        Study study = row.study();
        Study resolved = resolve(row, study);
        List<Event> events = new ArrayList<>();
        if (redefined || !resolved.equals(study)) {
            row.definition = Json.write(resolved);
            events.add(new Event.StudyDefined(resolved));
        }
        events.addAll(changes);
        events.add(new Event.RevisionCommitted(cause, row.horizon().completeThrough()));
        row.revision++;
        session.update(row);
        outbox.send(Topic.COHORT_EVENTS, new Revision(row.id, row.revision, events));
    }

    private Study resolve(StudyRow row, Study study) {
        if (!(study.design().scheme() instanceof CounterMatching design) || design.resolved()) {
            return study;
        }
        return StrataResolution.live(
                study, people.all(row.id, design.strata() instanceof Strata.CaseQuantiles), row.horizon());
    }
}
