package org.countermatch.cohort.upload;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import org.countermatch.core.Words;
import org.countermatch.core.study.Guard;
import org.jspecify.annotations.Nullable;

/**
 * The answer to a write.
 *
 * @param revision the study's revision now; it is the one before if nothing changed, or in a dry run
 * @param added with {@code changed} and {@code unchanged}, counts of people
 * @param records only for an upload of those
 * @param changes by name: retracted, new cases and so on
 * @param summary the same as a sentence
 * @param slips the kinds of slip that it looks like, each of which has a warning
 *
 */
public record Receipt(
        long revision,
        boolean dryRun,
        long rows,
        int added,
        int changed,
        int unchanged,

        int noTimeAtRisk,
        List<String> ignoredColumns,
        List<String> warnings,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Records records,
        Map<String, Long> changes,
        String summary,
        List<Guard> slips) {
    private static final Map<String, List<String>> WORDS = Map.ofEntries(
            Map.entry("added", List.of("person added", "people added")),
            Map.entry("changed", List.of("person changed", "people changed")),
            Map.entry("retracted", List.of("retracted", "retracted")),
            Map.entry("newCases", List.of("new case", "new cases")),
            Map.entry("casesWithdrawn", List.of("case withdrawn", "cases withdrawn")),
            Map.entry("timesCorrected", List.of("with times corrected", "with times corrected")),
            Map.entry("valuesReplaced", List.of("value replaced", "values replaced")),
            Map.entry("valuesRemoved", List.of("value left blank", "values left blank")),
            Map.entry("erasedSkipped", List.of("erased id skipped", "erased ids skipped")),
            Map.entry("records", List.of("record new, changed or deleted", "records new, changed or deleted")),
            Map.entry("readouts", List.of("with new values of a panel", "with new values of a panel")),
            Map.entry("specimens", List.of("specimen with other results", "specimens with other results")));

    public static String summary(Map<String, Long> changes) {
        StringJoiner parts = new StringJoiner(", ").setEmptyValue("nothing changed");
        changes.forEach((name, count) -> Optional.ofNullable(WORDS.get(name))
                .ifPresent(words -> parts.add(Words.count(count, words.get(0), words.get(1)))));
        return parts.toString();
    }

    /**
     * The rows of a table of records.
     *
     * @param dropped those that no code list matches, which are not stored
     * @param changed the stored records that are new, different or gone
     */
    public record Records(long kept, long dropped, long changed) {}
}
