package org.countermatch.intake.grouping;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GroupedRowsTest {
    @ParameterizedTest
    @ValueSource(ints = {1, 7, 1000, 100_000})
    void rowsComeBackByPersonAndInOrderHoweverManyAreSetAside(int mostHeld) throws IOException {
        Random random = new Random(mostHeld);
        Map<Integer, List<Double>> expected = new TreeMap<>();
        Map<Integer, List<Double>> found = new LinkedHashMap<>();
        try (GroupedRows rows = new GroupedRows(2, mostHeld)) {
            for (int i = 0; i < Math.min(20_000, 300 * mostHeld); i++) {
                int person = random.nextInt(50);
                double value = i % 9 == 0 ? Double.NaN : random.nextGaussian();
                rows.add(person, new double[] {i, value});
                expected.computeIfAbsent(person, absent -> new ArrayList<>()).addAll(List.of((double) i, value));
            }
            rows.forEachPerson((person, numbers, count) -> assertThat(found.put(
                            person, Arrays.stream(numbers, 0, 2 * count).boxed().toList()))
                    .isNull());
        }
        assertThat(found).containsExactlyEntriesOf(expected);
    }
}
