package org.countermatch.core.sampling;

import java.util.Locale;
import java.util.Map;
import org.countermatch.core.Words;
import org.jspecify.annotations.Nullable;

/**
 * What has become of the sets that another program drew.
 *
 * @param sets those whose case has a set here
 * @param waitingSets those whose case waits for one
 * @param controls the places that adopted controls hold
 * @param lost by cause, the sets or the controls that cannot be used
 * @param laterCases how many of those places are held by someone who becomes a case later
 * @param expectedLaterCases how many would be, on average, had they been drawn at random from their risk sets
 * @param p the chance of no more than {@code laterCases} in such a draw
 */
public record Adoption(
        int sets,
        int waitingSets,
        int controls,
        Map<Adoption.Loss, Integer> lost,
        int laterCases,
        double expectedLaterCases,
        double p) {
    /** A shortfall of later cases with a larger p is taken for chance. */
    private static final double CHANCE = 0.01;

    /** Why an adopted set, or one of its controls, is not used. */
    public enum Loss {
        CASE_NOT_IN_COHORT("set's case is", "sets' cases are", "not in the cohort"),
        NOT_A_CASE("set's case is", "sets' cases are", "no case here"),
        NOT_IN_COHORT("control is", "controls are", "not in the cohort"),
        NOT_AT_RISK("control was", "controls were", "not at risk at the case's time"),
        NOT_MATCHING("control does", "controls do", "not match the case"),
        NO_PLACE(
                "control finds",
                "controls find",
                "no place, since the design has too few; raise design.controls or perStratum");

        private final String one;
        private final String many;
        private final String what;

        Loss(String one, String many, String what) {
            this.one = one;
            this.many = many;
            this.what = what;
        }

        public String describe(int count) {
            return Words.count(count, one, many) + " " + what;
        }
    }

    /** Null unless the controls have too few later cases among them to have come from whole risk sets. */
    public @Nullable String selection() {
        return p >= CHANCE
                ? null
                : String.format(
                        Locale.ROOT,
                        "Of the %,d adopted controls, %,d became a case later, where %,.1f would be expected. They seem to have been taken from those who never became cases, which puts ratios too far from 1.",
                        controls,
                        laterCases,
                        expectedLaterCases);
    }
}
