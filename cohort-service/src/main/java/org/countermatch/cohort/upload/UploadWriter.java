package org.countermatch.cohort.upload;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.countermatch.cohort.study.PersonRow;
import org.countermatch.cohort.study.StoredPeople;
import org.countermatch.cohort.study.StudyRow;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.Person;
import org.countermatch.service.database.CopyRows;
import org.countermatch.service.delivery.RevisionWriter;
import org.countermatch.service.event.Event;

/** Stores the people whom an upload changes, with their past and their events. */
final class UploadWriter {
    private final StudyRow row;
    private final StoredPeople people;
    private final RevisionWriter revision;
    private final List<Event> cases = new ArrayList<>();

    /** Some changes, with their rows ready for the database. */
    record Ready(List<PersonChange> changes, CopyRows rows) {
        static final Ready NONE = of(List.of());

        static Ready of(List<PersonChange> changes) {
            return new Ready(
                    changes,
                    StoredPeople.encode(changes.stream()
                            .map(PersonChange::toStore)
                            .filter(Objects::nonNull)
                            .toList()));
        }
    }

    UploadWriter(StudyRow row, StoredPeople people, RevisionWriter revision) {
        this.row = row;
        this.people = people;
        this.revision = revision;
    }

    void store(Ready ready) {
        if (ready.changes.isEmpty()) {
            return;
        }
        List<String> known = new ArrayList<>();
        List<String> replaced = new ArrayList<>();
        for (PersonChange change : ready.changes) {
            PersonRow person = change.toStore();
            if (person != null) {
                if (change.stored()) {
                    (change.differs() ? replaced : known).add(person.id);
                }
                announce(change, person.record);
            }
        }
        people.history(row.id).retire(replaced, row.revision + 1);
        people.write(row.id, ready.rows, known);
    }

    /** The events of the cases follow all the people. */
    void finish() {
        cases.forEach(revision::add);
        cases.clear();
    }

    private void announce(PersonChange change, String record) {
        Person after = change.after();
        if (!after.equals(change.before())) {
            revision.addPerson(record);
            Moment is = PersonChange.failure(after);
            if (!Objects.equals(PersonChange.failure(change.before()), is)) {
                cases.add(is == null ? new Event.CaseWithdrawn(after.id()) : new Event.CaseReported(after.id(), is));
            }
        }
    }
}
