package org.countermatch.sampler;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import org.countermatch.core.cohort.Person;
import org.countermatch.messaging.StudyKey;
import org.countermatch.tables.Json;

/** The sampler's copy of a person, from which it rebuilds its memory after a restart. */
@Entity(name = "Person")
@IdClass(StudyKey.class)
class PersonRow {
    @Id
    String study = "";

    @Id
    String id = "";

    String record = "";

    static PersonRow of(String study, Person person) {
        PersonRow row = new PersonRow();
        row.study = study;
        row.id = person.id();
        row.record = Json.write(person);
        return row;
    }
}
