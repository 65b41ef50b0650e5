package org.countermatch.cohort;

import java.util.List;

/**
 * The answer to a write.
 *
 * @param revision the study's revision now; it is the one before if nothing changed, or in a dry run
 * @param added with {@code changed} and {@code unchanged}, counts of people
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
        List<String> warnings) {}
