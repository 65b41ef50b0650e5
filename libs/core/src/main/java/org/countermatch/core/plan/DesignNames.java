package org.countermatch.core.plan;

import java.util.List;
import java.util.Map;

/** Puts a design's name, which is in the keys of a study file, into words. */
public final class DesignNames {
    private static final List<Map.Entry<String, String>> WORDS = List.of(
            Map.entry("^counterMatching", "Counter-matching"),
            Map.entry("^simple", "Simple sampling"),
            Map.entry("^matched", "Matching on X"),
            Map.entry("^caseBase", "Case-base sampling"),
            Map.entry("^caseCohort", "Case-cohort"),
            Map.entry("^fullCohort", "The full cohort"),
            Map.entry("^randomizedRecruitment", "Randomized recruitment"),
            Map.entry("^quota", "Quota sampling"),
            Map.entry("^balanced", "Balanced sampling"),
            Map.entry(" (?:1:|controls=)1\\b", ", 1 control per case"),
            Map.entry(" (?:1:|controls=)(\\d+)", ", $1 controls per case"),
            Map.entry(" (\\d+)\\+(\\d+)", ", $1 negative and $2 positive"),
            Map.entry(" base=(\\S+)", " within $1"),
            Map.entry(" by=(\\S+)", " on $1"),
            Map.entry(" perStratum=(\\d+|\\[.*?])", ", $1 per stratum"),
            Map.entry(" cuts=\\{caseQuantiles=(\\d+)}", " in $1 groups"),
            Map.entry(" cuts=\\[(.*?)]", " cut at $1"),
            Map.entry(" match=\\[(.*?)]", ", matched on $1"));

    private DesignNames() {}

    /** A key that has no words stays as it is. */
    public static String inWords(String design) {
        String words = design;
        for (Map.Entry<String, String> each : WORDS) {
            words = words.replaceFirst(each.getKey(), each.getValue());
        }
        return words;
    }
}
