package org.countermatch.cohort.study;

import jakarta.enterprise.context.ApplicationScoped;
import java.util.Map;
import org.countermatch.cohort.panel.PanelChanges;
import org.countermatch.core.sampling.pool.StrataResolution;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.design.Scheme;
import org.countermatch.core.study.design.Strata;
import org.countermatch.io.json.Json;
import org.countermatch.service.delivery.Outbox;
import org.countermatch.service.delivery.RevisionWriter;
import org.countermatch.service.delivery.Topic;
import org.countermatch.service.event.Event;
import org.hibernate.StatelessSession;

/** Closes a write as the study's next revision, and puts its events into the outbox. */
@ApplicationScoped
public class Revisions {
    private final StatelessSession session;
    private final StoredPeople people;
    private final Outbox outbox;

    Revisions(StatelessSession session, StoredPeople people, Outbox outbox) {
        this.session = session;
        this.people = people;
        this.outbox = outbox;
    }

    /** What a revision is listed with. */
    public record Cause(String table, String caller, Map<String, Long> counts) {}

    /** The row has to be locked. */
    public RevisionWriter begin(StudyRow row) {
        return outbox.begin(Topic.COHORT_EVENTS, row.id, row.revision + 1);
    }

    /** Begins the next revision, for a write that may change panels. The row has to be locked. */
    public PanelChanges beginWithPanels(StudyRow row) {
        return new PanelChanges(people.panels(row.id), row.revision + 1, begin(row));
    }

    /** The people have to be written. Strata that were waiting for this data are resolved with it, and its doubts noted. */
    public void commit(StudyRow row, Cause cause, boolean redefined, RevisionWriter revision) {
        Study study = row.study();
        Study resolved = Doubts.noted(resolve(row, study), row, people);
        if (redefined || !resolved.equals(study)) {
            row.definition = Json.write(resolved);
            revision.add(new Event.StudyDefined(resolved));
        }
        close(row, cause, redefined || !resolved.equals(study), revision);
    }

    /** A revision that has the whole study. */
    public void restate(StudyRow row, Cause cause) {
        RevisionWriter revision = begin(row);
        row.definition = Json.write(Doubts.noted(row.study(), row, people));
        revision.add(new Event.StudyRestated(row.study()));
        people.forEachRecord(row.id, false, revision::addPerson);
        people.panels(row.id).restate(revision);
        close(row, cause, true, revision);
    }

    private void close(StudyRow row, Cause cause, boolean redefined, RevisionWriter revision) {
        revision.commit(new Event.RevisionCommitted(cause.table(), row.horizon().completeThrough()));
        row.revision++;
        people.history(row.id)
                .add(
                        row.revision,
                        cause.caller(),
                        cause.table(),
                        cause.counts(),
                        redefined ? row.definition : null,
                        row.completeThrough);
        session.update(row);
    }

    private Study resolve(StudyRow row, Study study) {
        Scheme design = study.design().scheme();
        if (design.resolved()) {
            return study;
        }
        return StrataResolution.live(
                study, people.all(row.id, design.strata() instanceof Strata.CaseQuantiles), row.horizon());
    }
}
