package org.countermatch.core.lab;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.countermatch.core.lab.Laboratory.CASE_COHORT;
import static org.countermatch.core.lab.Laboratory.set;
import static org.countermatch.core.lab.Laboratory.shareOfCases;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.study.BatchPlan;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CaseShareTest {
    private static Stream<String> ids(int cases, int others) {
        return Stream.concat(
                IntStream.range(0, cases).mapToObj(i -> "case" + i),
                IntStream.range(0, others).mapToObj(i -> "other" + i));
    }

    private static List<List<Donor>> sample(int cases, int others) {
        return ids(cases, others).map(Laboratory::set).toList();
    }

    /** The cases come in five equal waves. */
    private static Laboratory inWaves(int cases, int others, int expected, boolean eachAsLast, long seed) {
        Laboratory lab = new Laboratory(CASE_COHORT, new BatchPlan(48, 10, 0, true, expected), seed);
        for (int wave = 0; wave <= 5; wave++) {
            lab.issue(sample(cases * wave / 5, others), wave == 5 || (eachAsLast && wave > 0));
        }
        assertThat(lab.batchOf).hasSize(cases + others);
        return lab;
    }

    @Test
    void withTheNumberOfCasesForeseenEveryPlateHasTheSameShareAndNobodyGoesTwice() {
        Laboratory lab = inWaves(200, 600, 200, false, 1);
        assertThat(lab.bridges()).isZero();
        assertThat(lab.batches)
                .allSatisfy(batch -> assertThat(shareOfCases(batch.stream().map(Specimen::id)))
                        .isCloseTo(0.25, within(0.02)));
    }

    /** With the subcohort first and the cases after it, the first of these would be about nine plates. */
    @ParameterizedTest
    @CsvSource({"200,600,0,false", "200,600,0,true", "400,150,0,false", "200,600,120,false", "200,600,400,false"})
    void driftBetweenPlatesFallsOnCasesAndOthersAlikeHoweverWrongTheForecast(
            int cases, int others, int expected, boolean eachAsLast) {
        List<Laboratory> labs = IntStream.range(0, 20)
                .mapToObj(seed -> inWaves(cases, others, expected, eachAsLast, seed))
                .toList();
        assertThat(labs.stream()
                        .mapToDouble(Laboratory::biasFromDrift)
                        .average()
                        .orElseThrow())
                .isCloseTo(0, within(0.1));
        assertThat(labs.get(0).batches)
                .allSatisfy(batch -> assertThat(shareOfCases(batch.stream().map(Specimen::id)))
                        .isBetween(0.04, 0.8));
    }

    @Test
    void aSampleThatIsIssuedAtOnceNeedsNoBridge() {
        Laboratory lab = new Laboratory(CASE_COHORT, BatchPlan.USUAL, 1);
        assertThat(lab.issue(sample(100, 300), true)).hasSize(5).allMatch(batch -> batch.size() == 80);
        assertThat(lab.issue(sample(100, 300), true)).isEmpty();
    }

    @Test
    void oneLateCaseDoesNotGoAlone() {
        Laboratory lab = new Laboratory(CASE_COHORT, BatchPlan.USUAL, 1);
        lab.issue(sample(100, 300), true);
        assertThat(lab.issue(sample(101, 300), false)).isEmpty();
        assertThat(lab.issue(sample(101, 300), true)).singleElement().matches(batch -> batch.size() == 4);
    }

    @Test
    void moreControlsForASetThatNoPlateHoldsTakeSomeOfItsCasesWithThem() {
        Laboratory lab = new Laboratory(Laboratory.MATCHED, BatchPlan.USUAL, 1);
        lab.issue(List.of(set(ids(100, 100).toArray(String[]::new))), false);
        assertThat(lab.issue(List.of(set(ids(100, 200).toArray(String[]::new))), false))
                .allMatch(batch -> shareOfCases(batch.stream().map(Specimen::id)) == 1.0 / 3);
        assertThat(lab.bridges()).isEqualTo(50);
    }
}
