package org.countermatch.core.study.design;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.countermatch.core.Words;
import org.countermatch.core.document.Section;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/**
 * How many people a cohort had, of which the data holds only the cases and a subcohort.
 *
 * @param byStratum under the labels of the design's strata
 */
public record CohortSize(Map<String, Integer> byStratum) {
    public static final String KEY = "cohortSize";

    private static final int MOST_STRATA = 1000;

    public long total() {
        return byStratum.values().stream().mapToLong(Integer::longValue).sum();
    }

    static CohortSize read(Section section, @Nullable Variable by, Strata strata) {
        if (by == null) {
            return new CohortSize(Map.of(strata.labels().get(0), section.integer(KEY, 1, Integer.MAX_VALUE)));
        }
        List<String> labels = strata.labels();
        if (section.isSection(KEY)) {
            Map<String, Integer> sizes =
                    section.named(KEY, MOST_STRATA, (all, label) -> all.integer(label, 1, Integer.MAX_VALUE));
            if (sizes.isEmpty() || !(labels.isEmpty() || sizes.keySet().equals(Set.copyOf(labels)))) {
                throw section.error(
                        KEY,
                        "needs a number for each stratum of " + by.name()
                                + (labels.isEmpty() ? "" : ": " + Words.list(labels)));
            }
            return new CohortSize(sizes);
        }
        List<Integer> listed = section.integers(KEY, 1, Integer.MAX_VALUE);
        if (listed.size() != labels.size() || labels.isEmpty()) {
            throw section.error(
                    KEY,
                    "needs a number for each stratum of " + by.name()
                            + ", since each has a sampling fraction of its own: as {LEVEL: 3600, ...}, or as a list in the order of the declared levels or cuts");
        }
        Map<String, Integer> sizes = new LinkedHashMap<>();
        IntStream.range(0, labels.size()).forEach(i -> sizes.put(labels.get(i), listed.get(i)));
        return new CohortSize(sizes);
    }
}
