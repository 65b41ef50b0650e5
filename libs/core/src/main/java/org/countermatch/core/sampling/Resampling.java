package org.countermatch.core.sampling;

import java.util.List;
import java.util.Set;

/**
 * What one update did to a sample.
 *
 * @param revised the sets that are new or differ in any way
 * @param withdrawn the ids of the sets that are gone
 * @param replacedControls how many controls are no longer in a set that goes on
 * @param concerned the people whose place on the worklist may have changed, unless the study itself did
 */
public record Resampling(
        List<SampledSet> revised,
        List<String> withdrawn,
        List<SetChange> changes,
        long replacedControls,
        Set<String> concerned) {}
