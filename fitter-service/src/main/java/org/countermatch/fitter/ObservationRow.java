package org.countermatch.fitter;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import org.countermatch.messaging.StudyKey;
import org.countermatch.tables.Json;

/** The JSON of a set, or of a person if the design is the full cohort. */
@Entity(name = "Observation")
@IdClass(StudyKey.class)
class ObservationRow {
    @Id
    String study = "";

    @Id
    String id = "";

    String record = "";

    static ObservationRow of(String study, String id, Object value) {
        ObservationRow row = new ObservationRow();
        row.study = study;
        row.id = id;
        row.record = Json.write(value);
        return row;
    }
}
