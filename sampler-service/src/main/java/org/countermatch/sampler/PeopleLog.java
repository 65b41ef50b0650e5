package org.countermatch.sampler;

import jakarta.enterprise.context.ApplicationScoped;
import java.util.List;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.Person;
import org.countermatch.io.json.Json;
import org.countermatch.service.database.Sql;
import org.countermatch.service.delivery.Inbox;
import org.countermatch.service.event.Chunks;
import org.countermatch.service.event.Revision;

/**
 * The sampler's copy of the people, from which it rebuilds its memory. That is only ever read whole, so it is a log of the
 * chunks as they came, with no row or index entry for each person. It is written anew when too much of it is superseded.
 */
@ApplicationScoped
class PeopleLog {
    private static final double MOST_RECORDS_PER_PERSON = 1.5;

    private final Sql sql;
    private final Inbox inbox;

    PeopleLog(Sql sql, Inbox inbox) {
        this.inbox = inbox;
        this.sql = sql;
    }

    Cohort read(String study) {
        Cohort people = new Cohort();
        List<Long> positions = sql.numbers("select position from people_log where study = ? order by position", study);
        Chunks.batches(sql.fetchedOnDemand(
                        "select chunk from people_log where study = ? and position = ?", positions, study))
                .forEachRemaining(people::putAll);
        return people;
    }

    /**
     * @param records how many the revision has
     * @param everyone the people with the revision applied
     */
    void write(SampledStudyRow row, Revision revision, long records, List<Person> everyone) {
        if (revision.restates()) {
            clear(row);
        }
        if (row.loggedRecords + records > MOST_RECORDS_PER_PERSON * everyone.size()) {
            clear(row);
            Chunks chunks = Chunks.ofPeople(chunk -> append(row, chunk));
            everyone.forEach(person -> chunks.add(Json.write(person)));
            chunks.flush();
            row.loggedRecords = everyone.size();
        } else {
            inbox.copyPeople(revision, "people_log (study, chunk)");
            row.loggedRecords += records;
        }
    }

    void erase(String study) {
        sql.clear("people_log", study);
    }

    private void clear(SampledStudyRow row) {
        erase(row.id);
        row.loggedRecords = 0;
    }

    private void append(SampledStudyRow row, String chunk) {
        sql.update("insert into people_log (study, chunk) values (?, ?)", row.id, chunk);
    }
}
