package org.countermatch.sampler;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.study.Study;
import org.countermatch.io.json.Json;
import org.jspecify.annotations.Nullable;

/** A study, as far as it has been sampled. */
@Entity(name = "Study")
class SampledStudyRow {
    @Id
    String id = "";

    String definition = "";
    long revision;

    @Nullable
    String completeThrough;

    String summary = "";
    long replacedControls;

    /** How many records the {@link PeopleLog} has, superseded ones included. */
    long loggedRecords;

    Study study() {
        return Json.read(definition, Study.class);
    }

    Horizon horizon() {
        return new Horizon(completeThrough == null ? null : Moment.parse(completeThrough));
    }
}
