package org.countermatch.fitter;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import java.io.Serializable;
import java.time.Instant;
import org.countermatch.core.fit.Estimate;
import org.countermatch.io.json.Json;
import org.jspecify.annotations.Nullable;

/** An estimate, as the JSON that was published. */
@Entity(name = "Estimate")
@IdClass(EstimateRow.Key.class)
class EstimateRow {
    record Key(String study, String model, long revision) implements Serializable {}

    @Id
    String study = "";

    @Id
    String model = "";

    @Id
    long revision;

    /** Whether it is the latest of a model that the study still has. */
    boolean current;

    String record = "";

    @Nullable
    Instant fitted;

    @Nullable
    String completeThrough;

    static EstimateRow current(Estimate estimate, @Nullable String completeThrough) {
        EstimateRow row = new EstimateRow();
        row.fitted = Instant.now();
        row.completeThrough = completeThrough;
        row.study = estimate.key().study();
        row.model = estimate.key().model();
        row.revision = estimate.key().revision();
        row.current = true;
        row.record = Json.write(estimate);
        return row;
    }
}
