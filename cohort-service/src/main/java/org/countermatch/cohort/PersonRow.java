package org.countermatch.cohort;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.Subject;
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

    /** The revision that last changed it; null if that is from before the history. */
    @Nullable
    Long since;

    /** Where the study has rules of follow-up: the JSON of the person with only their row as it was sent. */
    @Nullable
    String observed;

    /** The name of the source that they were last pulled from. */
    @Nullable
    String source;

    /** The row that was sent, given the person; null for someone who is retracted or not yet reported. */
    @Nullable
    Subject observed(Person person) {
        return observed == null
                ? person.subject()
                : Json.read(observed, Person.class).subject();
    }

    Person person() {
        return Json.read(record, Person.class);
    }
}
