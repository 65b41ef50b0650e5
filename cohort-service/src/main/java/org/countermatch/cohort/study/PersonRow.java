package org.countermatch.cohort.study;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.Subject;
import org.countermatch.io.json.Json;
import org.countermatch.service.database.StudyKey;
import org.jspecify.annotations.Nullable;

/** All that a study holds on one id, as the JSON of a {@link Person}. */
@Entity(name = "Person")
@IdClass(StudyKey.class)
public class PersonRow {
    @Id
    public String study = "";

    @Id
    public String id = "";

    public boolean failed;

    public @Nullable Boolean dates;

    public String record = "";

    public @Nullable String versions;

    /** The revision that last changed it; null if that is from before the history. */
    public @Nullable Long since;

    /** Where the study has rules of follow-up: the JSON of the person with only their row as it was sent. */
    public @Nullable String observed;

    /** The name of the source that they were last pulled from. */
    public @Nullable String source;

    /** The row that was sent, given the person; null for someone who is retracted or not yet reported. */
    public @Nullable Subject observed(Person person) {
        return observed == null
                ? person.subject()
                : Json.read(observed, Person.class).subject();
    }

    public Person person() {
        return Json.read(record, Person.class);
    }
}
