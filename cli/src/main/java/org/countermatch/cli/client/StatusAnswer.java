package org.countermatch.cli.client;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.countermatch.core.records.Flow;
import org.jspecify.annotations.Nullable;

/**
 * A study's status, as far as the caller's roles show it. A revision is null if they do not, or if its service does not answer.
 *
 * @param study the definition, or the part of it that the caller may see
 */
public record StatusAnswer(
        String id,
        @Nullable Long revision,
        @Nullable Long sampledRevision,
        @Nullable Long fittedRevision,
        @Nullable String completeThrough,
        Map<String, Long> counts,
        List<Flow.Step> flow,
        List<String> warnings,
        JsonNode study) {
    /** Empty if the caller is not told. */
    public String count(String name) {
        return Objects.toString(counts.get(name), "");
    }
}
