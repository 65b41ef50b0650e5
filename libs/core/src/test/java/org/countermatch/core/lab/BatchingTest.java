package org.countermatch.core.lab;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.countermatch.core.study.BatchPlan;
import org.junit.jupiter.api.Test;

class BatchingTest {
    private static List<List<String>> sets(int count, int size) {
        return IntStream.range(0, count)
                .mapToObj(set -> IntStream.range(0, size)
                        .mapToObj(member -> set + "-" + member)
                        .toList())
                .toList();
    }

    @Test
    void setsStayTogetherAndEveryoneIsIssuedOnceBesideTheDuplicates() {
        List<List<String>> sets = sets(50, 4);
        List<List<Specimen>> batches = Batching.next(sets, new BatchPlan(24, 3, 2), true, new Random(1));
        Map<String, Integer> batchOf = new HashMap<>();
        for (List<Specimen> batch : batches) {
            batch.stream()
                    .filter(each -> !each.duplicate())
                    .forEach(each -> assertThat(batchOf.put(each.id(), batches.indexOf(batch)))
                            .isNull());
            assertThat(batch)
                    .hasSize(22)
                    .filteredOn(Specimen::duplicate)
                    .hasSize(2)
                    .allMatch(each -> batchOf.get(each.id()) == batches.indexOf(batch));
        }
        assertThat(batchOf).hasSize(200);
        assertThat(Batching.spanning(sets, batchOf)).isZero();
        assertThat(Batching.spanning(List.of(List.copyOf(batchOf.keySet())), batchOf))
                .isEqualTo(1);
    }

    @Test
    void aBatchWaitsForItsSetsUnlessItIsTheLast() {
        assertThat(Batching.next(sets(9, 2), BatchPlan.USUAL, false, new Random(1)))
                .isEmpty();
        assertThat(Batching.next(sets(9, 2), BatchPlan.USUAL, true, new Random(1)))
                .hasSize(1);
        assertThat(Batching.next(sets(10, 2), BatchPlan.USUAL, false, new Random(1)))
                .hasSize(1);
    }

    @Test
    void aCaseIsEquallyLikelyInEveryPlace() {
        Random random = new Random(1);
        int[] cases = new int[12];
        for (int trial = 0; trial < 4000; trial++) {
            List<Specimen> plate = Batching.next(sets(5, 2), new BatchPlan(12, 5, 2), false, random)
                    .get(0);
            Arrays.setAll(cases, place -> cases[place] + (plate.get(place).id().endsWith("-0") ? 1 : 0));
        }
        assertThat(Arrays.stream(cases)).allMatch(count -> Math.abs(count - 2000) < 4 * Math.sqrt(1000));
    }

    @Test
    void theCoefficientOfVariationIsTheRootMeanSquareOfThePairs() {
        assertThat(Batching.variation(List.of(new double[] {9, 11}, new double[] {5, 5})))
                .isCloseTo(0.1, within(1e-12));
    }
}
