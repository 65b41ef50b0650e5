package org.countermatch.core.records;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.countermatch.core.Words;
import org.countermatch.core.study.CohortRules;
import org.jspecify.annotations.Nullable;

/** From the observed people to the cohort. Someone counts under the first rule that leaves them out. */
public final class Flow {
    static final String NO_FIRST_RECORD = "noFirstRecord";
    static final String NOT_NEW = "notNew";
    static final String EARLIER_OUTCOME = "earlierOutcome";
    static final String NO_FOLLOW_UP = "noFollowUp";

    /** Counted beside the steps. */
    private static final String LATE_OUTCOME = "lateOutcome";

    /** One line of a flow chart. */
    public record Step(String name, String description, int removed, int remaining) {}

    private final Map<String, Integer> counts;

    /** Goes on from earlier {@link #counts}, or from none. */
    public Flow(Map<String, Integer> counts) {
        this.counts = new TreeMap<>(counts);
    }

    public Map<String, Integer> counts() {
        return counts;
    }

    /** Counts a person with 1, and takes them off with −1. */
    public void add(Eligibility person, int sign) {
        String key = person.lateOutcome() ? LATE_OUTCOME : person.removedBy();
        if (key != null) {
            counts.merge(key, sign, (a, b) -> a + b == 0 ? null : a + b);
        }
    }

    public List<String> warnings() {
        int late = counts.getOrDefault(LATE_OUTCOME, 0);
        return late <= 0
                ? List.of()
                : List.of(
                        Words.count(late, "person has", "people have") + " the outcome within "
                                + Eligibility.JUST_AFTER_DAYS
                                + " days after their observation ends, and did not count as a case. If the outcome is what ended it, as a death may, extend their observation to that day.");
    }

    /** Those of a cohort of this size, and those whom its rules leave out. */
    public int observed(int cohort) {
        return cohort
                + counts.entrySet().stream()
                        .filter(count -> !count.getKey().equals(LATE_OUTCOME))
                        .mapToInt(Map.Entry::getValue)
                        .sum();
    }

    /** The first step is everyone who is observed. There are none for a study with no rules. */
    public List<Step> steps(@Nullable CohortRules rules, int cohort) {
        if (rules == null) {
            return List.of();
        }
        Map<String, String> reasons = new LinkedHashMap<>();
        reasons.put("observed", "observed");
        String first = String.join(" or ", rules.from().first());
        if (!first.isEmpty()) {
            reasons.put(NO_FIRST_RECORD, "no record of " + first);
            reasons.put(
                    NOT_NEW,
                    first
                            + (rules.washoutDays() > 0
                                    ? " before an unbroken washout had ended"
                                    : " before observation began"));
        }
        if (rules.outcome() != null) {
            reasons.put(EARLIER_OUTCOME, rules.outcome() + " on or before entry");
        }
        rules.exclude().forEach(list -> reasons.put(excludedBy(list), list + " on or before entry"));
        reasons.put(NO_FOLLOW_UP, "exit not after entry");

        List<Step> steps = new ArrayList<>();
        int remaining = observed(cohort);
        for (Map.Entry<String, String> reason : reasons.entrySet()) {
            int count = counts.getOrDefault(reason.getKey(), 0);
            remaining -= count;
            steps.add(new Step(reason.getKey(), reason.getValue(), count, remaining));
        }
        return steps;
    }

    static String excludedBy(String list) {
        return "exclude." + list;
    }
}
