package org.countermatch.core.study;

import org.countermatch.core.document.Section;

/**
 * How specimens go to the assay lab.
 *
 * @param size the places on a plate, duplicates included
 * @param minimumSets a batch that is not full waits until it has so many
 * @param duplicates how many of its specimens are in it twice, under two codes
 * @param bridges whether people who have been assayed may go on a later plate again
 * @param expectedCases how many a case-cohort study will have in the end; 0 if that is not known
 */
public record BatchPlan(int size, int minimumSets, int duplicates, boolean bridges, int expectedCases) {
    public static final BatchPlan USUAL = new BatchPlan(96, 10, 0, true, 0);

    private static final int LARGEST = 10_000;

    /** This plan, with whatever a section says in its place. */
    public BatchPlan with(Section section) {
        BatchPlan plan = new BatchPlan(
                section.has("size") ? section.integer("size", 2, LARGEST) : size,
                section.has("minimumSets") ? section.integer("minimumSets", 1, LARGEST) : minimumSets,
                section.has("duplicates") ? section.integer("duplicates", 0, LARGEST) : duplicates,
                section.has("bridges") ? section.flag("bridges") : bridges,
                section.has("expectedCases") ? section.integer("expectedCases", 1, Integer.MAX_VALUE) : expectedCases);
        if (2 * plan.duplicates > plan.size) {
            throw section.error("duplicates", "can be at most half of the size");
        }
        return plan;
    }
}
