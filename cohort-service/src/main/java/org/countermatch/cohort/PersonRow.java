package org.countermatch.cohort;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import org.countermatch.core.cohort.Person;
import org.countermatch.messaging.StudyKey;
import org.countermatch.tables.Json;
import org.jspecify.annotations.Nullable;

/** All that a study holds on one id, as the JSON of a {@link Person}. */
@Entity(name = "Person")
@IdClass(StudyKey.class)
class PersonRow {
    @Id
    String study = "";

    @Id
    String id = "";

    boolean failed;

    @Nullable
    Boolean dates;

    String record = "";

    @Nullable
    String versions;

    Person person() {
        return Json.read(record, Person.class);
    }
}
