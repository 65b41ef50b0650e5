package org.countermatch.core.records;

/** From the observed people to the cohort. Someone counts under the first rule that leaves them out. */
public final class Flow {
    static final String NO_FIRST_RECORD = "noFirstRecord";
    static final String NOT_NEW = "notNew";
    static final String EARLIER_OUTCOME = "earlierOutcome";
    static final String NO_FOLLOW_UP = "noFollowUp";

    /** One line of a flow chart. */
    public record Step(String name, String description, int removed, int remaining) {}

    private Flow() {}

    /**
     * The first step is everyone who is observed. There are none for a study with no rules.
     *
     * @param removed counts by {@link Eligibility#removedBy}
     */
    public static List<Step> steps(@Nullable CohortRules rules, int cohort, Map<String, Integer> removed) {
        if (rules == null) {
            return List.of();
        }
        Map<String, String> reasons = new LinkedHashMap<>();
        reasons.put("observed", "observed");
        String first = String.join(" or ", rules.from().first());
        if (!first.isEmpty()) {
            reasons.put(NO_FIRST_RECORD, "no record of " + first);
            reasons.put(NOT_NEW, first + (rules.washoutDays() > 0 ? " before the washout ended" : " before observation began"));
        }
        if (rules.outcome() != null) {
            reasons.put(EARLIER_OUTCOME, rules.outcome() + " on or before entry");
        }
        rules.exclude().forEach(list -> reasons.put(excludedBy(list), list + " on or before entry"));
        reasons.put(NO_FOLLOW_UP, "exit not after entry");

        List<Step> steps = new ArrayList<>();
        int remaining = cohort + removed.values().stream().mapToInt(Integer::intValue).sum();
        for (Map.Entry<String, String> reason : reasons.entrySet()) {
            int count = removed.getOrDefault(reason.getKey(), 0);
            remaining -= count;
            steps.add(new Step(reason.getKey(), reason.getValue(), count, remaining));
        }
        return steps;
    }

    static String excludedBy(String list) {
        return "exclude." + list;
    }
}
