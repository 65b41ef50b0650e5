package org.countermatch.cohort;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.study.Study;
import org.countermatch.tables.Json;
import org.jspecify.annotations.Nullable;

/** A study. Its row is locked by every write, which puts the study's revisions in one order. */
@Entity(name = "Study")
class StudyRow {
    @Id
    String id = "";

    String definition = "";
    long revision;

    @Nullable
    String completeThrough;

    @Nullable
    Long completeThroughVersion;

    @Nullable
    Boolean dates;

    /** The JSON of {@link StoredLevels.Counts}; null until an upload counts them. */
    @Nullable
    String levels;

    int people;
    int cases;

    Study study() {
        return Json.read(definition, Study.class);
    }

    Horizon horizon() {
        return new Horizon(completeThrough == null ? null : Moment.parse(completeThrough));
    }
}
