package org.countermatch.fitter;

import java.util.List;
import org.countermatch.core.Moment;
import org.countermatch.core.fit.Estimate;
import org.countermatch.io.json.Json;
import org.jspecify.annotations.Nullable;

/**
 * As much of a past estimate as a chart needs.
 *
 * @param fitted with {@code completeThrough} and {@code definition}, null where an earlier release stored it
 * @param definition changes when the model or one of its variables is edited
 */
public record TrendPoint(
        long revision,
        @Nullable String fitted,
        @Nullable Moment completeThrough,
        @Nullable String definition,
        List<Bounds> coefficients) {
    /** Of a coefficient that has a standard error. */
    public record Bounds(
            String name,
            @Nullable Double estimate,
            @Nullable Double lower,
            @Nullable Double upper,
            @Nullable Double sequentialLower,
            @Nullable Double sequentialUpper) {}

    static TrendPoint of(EstimateRow row) {
        return new TrendPoint(
                row.revision,
                row.fitted == null ? null : row.fitted.toString(),
                row.completeThrough == null ? null : Moment.parse(row.completeThrough),
                row.definition,
                Json.read(row.record, Estimate.class).coefficients().stream()
                        .filter(each -> each.se() != null)
                        .map(each -> new Bounds(
                                each.name(),
                                each.estimate(),
                                each.lower(),
                                each.upper(),
                                each.sequentialLower(),
                                each.sequentialUpper()))
                        .toList());
    }
}
