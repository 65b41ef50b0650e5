package org.countermatch.fitter;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.variable.Variable;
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

    /** The same for all fits of one model with the same variables. */
    @Nullable
    String definition;

    static EstimateRow current(Estimate estimate, Study study, @Nullable String completeThrough) {
        EstimateRow row = new EstimateRow();
        row.definition = digest(study, estimate.key().model());
        row.fitted = Instant.now();
        row.completeThrough = completeThrough;
        row.study = estimate.key().study();
        row.model = estimate.key().model();
        row.revision = estimate.key().revision();
        row.current = true;
        row.record = Json.write(estimate);
        return row;
    }

    /** Null for a member of a family, which has no trend. */
    private static @Nullable String digest(Study study, String name) {
        Model model = study.models().get(name);
        if (model == null || !(study.document().find("models", name).orElse(null) instanceof Map<?, ?> written)) {
            return null;
        }
        Map<Object, Object> parts = new TreeMap<>(written);
        // These add to an estimate, and leave its coefficients alone.
        parts.keySet().removeAll(Set.of("checks", "predict", "contrasts", "attributable", "by", "vary", "label"));
        parts.put(
                "variables",
                model.allVariables().stream()
                        .map(Variable::name)
                        .sorted()
                        .flatMap(each -> study.document().find("variables", each).stream())
                        .toList());
        return UUID.nameUUIDFromBytes(Json.write(parts).getBytes(StandardCharsets.UTF_8))
                .toString();
    }
}
