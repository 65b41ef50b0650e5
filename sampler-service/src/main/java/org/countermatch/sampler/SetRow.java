package org.countermatch.sampler;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.messaging.Revision;
import org.countermatch.messaging.StudyKey;
import org.countermatch.tables.Json;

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

    static SetRow of(Revision revision, SampledSet set) {
        SetRow row = new SetRow();
        row.study = revision.study();
        row.id = set.id();
        row.time = set.time() == null ? 0 : set.time().value();
        row.revision = revision.number();
        row.record = Json.write(set);
        return row;
    }

    SampledSet set() {
        return Json.read(record, SampledSet.class);
    }
}
