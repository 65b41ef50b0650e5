package org.countermatch.intake.doubt;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.io.json.Json;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlaceholdersTest {
    private static Placeholders tally(DoubleStream values) {
        Placeholders tally = new Placeholders();
        values.forEach(value -> tally.add(value, 1));
        return tally;
    }

    /** Every whole number of the range five times, and then the others. */
    private static double[] values(int least, int most, String others) {
        return DoubleStream.concat(
                        IntStream.range(0, 5 * (most - least + 1)).mapToDouble(i -> least + i / 5),
                        Stream.of(others.split(" ")).mapToDouble(Double::parseDouble))
                .toArray();
    }

    @ParameterizedTest
    @CsvSource({
        "1, 98, 999 999, 999",
        "0, 300, 7777 9999 9999, 7777 9999",
        "40, 60, -1 -1 -3, -3 -1",
        "0, 1, 9 9, 9",
        "1, 2, 7 9 9, 7 9",
        "15, 45, 99.9 99.9, 99.9",
        "1, 5, 9 9 9 9 9, 9",
        "0, 80, -9 -9, -9",
        "0, 60, -1 -1, -1",
        "0, 7, -1 -3 -3, -3 -1",
        "-4, 4, -99 -99, -99",
        "60, 300, 99 99 999 999, 999",
        "20, 85, 99 99 99 99 99,",
        "90, 96, 97 98 98 99 99,",
        "1, 98, 999,",
        "1, 98, 500 500,",
        "0, 1, -1 -1 -1 -1 -1,",
        "0, 2, 8 8,",
        "0, 30, -1 -1 -2 -3,",
        "0, 12, -1 -1,"
    })
    void aCodeIsSuspectIfItIsRepeatedAndFar(int least, int most, String others, @Nullable String suspects) {
        assertThat(String.join(
                        " ", tally(DoubleStream.of(values(least, most, others))).spelt()))
                .isEqualTo(Objects.toString(suspects, ""));
    }

    @Test
    void neitherTheOrderNorKeepingItAsJsonMakesADifference() {
        Random random = new Random(1);
        for (int trial = 0; trial < 200; trial++) {
            int least = random.nextInt(-10, 60);
            List<Double> values = new ArrayList<>(
                    DoubleStream.of(values(least, least + random.nextInt(2, 50), "-1 -1 -3 9 9 77 99 99 999"))
                            .boxed()
                            .toList());
            Placeholders inOrder = tally(values.stream().mapToDouble(value -> value));
            Collections.shuffle(values, random);
            Placeholders kept = Json.read(
                    Json.write(tally(values.stream().limit(7).mapToDouble(value -> value))), Placeholders.class);
            values.stream().skip(7).forEach(value -> kept.add(value, 1));
            assertThat(kept.finding()).isEqualTo(inOrder.finding());
        }
    }

    @Test
    void aValueThatIsTakenOffIsNoLongerRepeated() {
        Placeholders tally = tally(DoubleStream.of(values(1, 50, "999 999")));
        tally.add(999, -1);
        assertThat(tally.suspects()).isEmpty();
    }

    @Test
    void roundedSkewedMeasurementsAreSeldomRefused() {
        Random random = new Random(2);
        long refused = IntStream.range(0, 1000)
                .filter(trial -> {
                    double median = Math.exp(random.nextDouble(0, 6));
                    double spread = random.nextDouble(0.1, 1.5);
                    return !tally(DoubleStream.generate(
                                            () -> Math.rint(median * Math.exp(spread * random.nextGaussian())))
                                    .limit(300))
                            .suspects()
                            .isEmpty();
                })
                .count();
        assertThat(refused).isLessThan(10);
    }
}
