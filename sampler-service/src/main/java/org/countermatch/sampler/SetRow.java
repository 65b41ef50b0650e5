package org.countermatch.sampler;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.io.json.Json;
import org.countermatch.service.database.StudyKey;

/** A set, and the revision that last changed it. */
@Entity(name = "SampledSet")
@IdClass(StudyKey.class)
class SetRow {
    @Id
    String study = "";

    @Id
    String id = "";

    double time;
    long revision;
    String record = "";

    SampledSet set() {
        return Json.read(record, SampledSet.class);
    }
}
