package org.countermatch.core.sampling;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The standing of a sample.
 *
 * @param noTimeAtRisk people whose exit equals their entry, who are in no risk set and are not counted as cases
 * @param waitingCases cases with no set yet, because the data is not complete for them or the strata are unresolved
 * @param unsampledCases cases left out by case sampling, or because the stratum that a draw asks for cannot be had
 * @param openSets sets whose draw waits for the worklist
 * @param shortSets sets with fewer members than planned
 * @param emptyStrata strata with nobody at risk, counted once per set
 * @param onePersonStrata strata with one person at risk, counted once per set
 * @param sampledPeople distinct people in the sets or asked for them, of whom each is {@code measured}, {@code toMeasure} or {@code
 *     unmeasurable}
 * @param unusedMeasurements people who were measured, but are in no set
 * @param adopted null unless some sets were drawn by another program
 */
public record SampleSummary(
        int people,
        int noTimeAtRisk,
        int cases,
        int waitingCases,
        int unsampledCases,
        int sets,
        int openSets,
        int shortSets,
        int setsWithoutControl,
        int emptyStrata,
        int onePersonStrata,
        int sampledPeople,
        int measured,
        int toMeasure,
        int unmeasurable,
        int unusedMeasurements,
        @Nullable Adoption adopted,
        List<StratumResponse> response,
        List<String> warnings) {

    /** How many of one stratum were measured. */
    public record StratumResponse(String stratum, int members, int measured, int unmeasurable) {}
}
