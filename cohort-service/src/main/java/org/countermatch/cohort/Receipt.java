package org.countermatch.cohort;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The answer to a write.
 *
 * @param revision the study's revision now; it is the one before if nothing changed, or in a dry run
 * @param added with {@code changed} and {@code unchanged}, counts of people
 * @param records only for an upload of those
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
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Records records) {
    /**
     * The rows of a table of records.
     *
     * @param dropped those that no code list matches, which are not stored
     * @param changed the stored records that are new, different or gone
     */
    public record Records(long kept, long dropped, long changed) {}
}
