package org.countermatch.core.lab;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.countermatch.core.lab.Laboratory.MATCHED;
import static org.countermatch.core.lab.Laboratory.set;
import static org.countermatch.core.lab.Laboratory.sets;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.countermatch.core.study.BatchPlan;
import org.junit.jupiter.api.Test;

class BatchingTest {
    private static final BatchPlan SMALL = new BatchPlan(24, 3, 2, true, 0);

    private static List<String> people(List<List<Specimen>> batches) {
        return batches.stream()
                .flatMap(List::stream)
                .filter(each -> !each.duplicate())
                .map(Specimen::id)
                .toList();
    }

    @Test
    void setsStayTogetherAndEveryoneIsIssuedOnceBesideTheDuplicates() {
        Laboratory lab = new Laboratory(MATCHED, SMALL, 1);
        assertThat(people(lab.issue(sets(50, 3), true))).hasSize(200).doesNotHaveDuplicates();
        assertThat(lab.batches)
                .allSatisfy(batch -> assertThat(batch)
                        .hasSize(22)
                        .filteredOn(Specimen::duplicate)
                        .hasSize(2)
                        .allMatch(each -> people(List.of(batch)).contains(each.id())));
        assertThat(lab.progress(sets(50, 3)).setsSpanningBatches()).isZero();
        assertThat(lab.issue(sets(50, 3), true)).isEmpty();
    }

    @Test
    void aBatchWaitsForItsSetsUnlessItIsTheLast() {
        Laboratory lab = new Laboratory(MATCHED, BatchPlan.USUAL, 1);
        assertThat(lab.issue(sets(9, 1), false)).isEmpty();
        assertThat(lab.progress(sets(9, 1)).peopleWaiting()).isEqualTo(18);
        assertThat(lab.issue(sets(10, 1), false)).hasSize(1);
        assertThat(lab.issue(sets(11, 1), true)).hasSize(1);
    }

    @Test
    void aSecondControlGoesOnAPlateWithTheCaseAndTheFirst() {
        Laboratory lab = new Laboratory(MATCHED, SMALL, 1);
        lab.issue(sets(70, 1), true);
        assertThat(lab.issue(sets(70, 2), true))
                .allMatch(batch -> Laboratory.shareOfCases(people(List.of(batch)).stream()) == 1.0 / 3);
        assertThat(lab.bridges()).isEqualTo(140);
        assertThat(lab.progress(sets(70, 2)).setsSpanningBatches()).isZero();
        assertThat(lab.biasFromDrift()).isCloseTo(0, within(1e-12));
    }

    @Test
    void withoutBridgesEveryToppedUpSetIsCountedAsSpanningEvenIfItBeganOutsideTheBatches() {
        Laboratory lab = new Laboratory(MATCHED, new BatchPlan(24, 3, 0, false, 0), 1);
        sets(30, 1).stream().flatMap(List::stream).forEach(each -> lab.batchOf.put(each.id(), AssayProgress.ELSEWHERE));
        assertThat(people(lab.issue(sets(30, 2), true))).hasSize(30);
        assertThat(lab.progress(sets(30, 2)).setsSpanningBatches()).isEqualTo(30);
    }

    @Test
    void aReplacedControlTakesOnlyTheirOwnSetBackAndANewSetTakesNobodyFromAnother() {
        Laboratory lab = new Laboratory(MATCHED, SMALL, 1);
        List<List<Donor>> sets = new ArrayList<>(sets(10, 2));
        lab.issue(sets, true);
        sets.set(0, set("case0", "0-1", "newcomer"));
        sets.add(set("case10", "5-1", "stranger"));
        assertThat(people(lab.issue(sets, true)))
                .containsExactlyInAnyOrder("case0", "0-1", "newcomer", "case10", "stranger");
        assertThat(lab.progress(sets).setsSpanningBatches()).isEqualTo(1);
    }

    @Test
    void someoneWithNoSpecimenLeftIsNoBridge() {
        AssayProgress progress =
                new AssayProgress(List.of(set("case", "a", "b")), Map.of("case", 1, "a", 1), Set.of("a"));
        List<List<Specimen>> next = Batching.next(MATCHED, progress, SMALL, true, new Random(1));
        assertThat(people(next)).containsExactlyInAnyOrder("case", "b");
        assertThat(progress.after(1, next).setsSpanningBatches()).isEqualTo(1);
    }

    @Test
    void aCaseIsEquallyLikelyInEveryPlace() {
        Random random = new Random(1);
        AssayProgress progress = new AssayProgress(sets(5, 1), Map.of(), Set.of());
        int[] cases = new int[12];
        for (int trial = 0; trial < 4000; trial++) {
            List<Specimen> plate = Batching.next(MATCHED, progress, new BatchPlan(12, 5, 2, true, 0), false, random)
                    .get(0);
            Arrays.setAll(cases, place -> cases[place] + (plate.get(place).id().startsWith("case") ? 1 : 0));
        }
        assertThat(Arrays.stream(cases)).allMatch(count -> Math.abs(count - 2000) < 4 * Math.sqrt(1000));
    }

    @Test
    void theCoefficientOfVariationIsTheRootMeanSquareOfThePairs() {
        assertThat(Batching.variation(List.of(new double[] {9, 11}, new double[] {5, 5})))
                .isCloseTo(0.1, within(1e-12));
    }
}
