package org.countermatch.fitter;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.PublicEstimate;
import org.countermatch.core.study.Study;
import org.countermatch.io.json.Json;
import org.jspecify.annotations.Nullable;

/** A study: how far its sets have arrived, and how far they have been fitted. */
@Entity(name = "Study")
class FittedStudyRow {
    @Id
    String id = "";

    String definition = "";
    long revision;

    @Nullable
    String completeThrough;

    /** A fit that began before this is of a study that has since been erased. */
    long firstRevision;

    long fittedRevision;
    /** A refit that was asked for is owed until one that began after the asking is done. */
    long refitsAsked;

    long refitsDone;

    /** Why the latest refit was not published; null if it was. */
    @Nullable
    String fault;

    Study study() {
        return Json.read(definition, Study.class);
    }

    boolean fullCohort() {
        return study().design().wholeCohort();
    }

    /** Of a stored estimate. */
    Estimate publicPart(String record) {
        return PublicEstimate.of(Json.read(record, Estimate.class), study().smallestCount());
    }
}
