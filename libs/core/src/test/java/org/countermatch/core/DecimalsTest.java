package org.countermatch.core;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DecimalsTest {
    @Test
    void subtractionKeepsATieThatBinaryArithmeticSplits() {
        assertThat(1990.3 - 1940.1).isNotEqualTo(50.2);
        assertThat(Decimals.subtract(1990.3, 1940.1)).isEqualTo(50.2).isEqualTo(Decimals.subtract(2010.4, 1960.2));
    }

    @Test
    void sumsAgreeWithDecimalArithmeticAtEverySize() {
        Random random = new Random(1);
        for (int i = 0; i < 20_000; i++) {
            int scale = random.nextInt(14);
            BigDecimal a = BigDecimal.valueOf(random.nextInt(), scale);
            BigDecimal b = BigDecimal.valueOf(random.nextInt(), scale);
            assertThat(Decimals.add(a.doubleValue(), b.doubleValue()))
                    .isEqualTo(a.add(b).doubleValue());
        }
    }

    @Test
    void everyNumberReadsBackFromItsText() {
        Random random = new Random(2);
        for (int i = 0; i < 20_000; i++) {
            double value = random.nextGaussian() * Math.pow(10, random.nextInt(60) - 30);
            assertThat(Decimals.parse(Decimals.format(value))).isEqualTo(value);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "1d",
                "0x10",
                "NaN",
                "Infinity",
                "1e999",
                "",
                ".",
                "-",
                "1.2.3",
                "1e",
                "e5",
                " 1",
                "1 ",
                "-.",
                "--1",
                "1-",
                "..1"
            })
    void whatIsNotAPlainFiniteNumberIsRefused(String text) {
        assertThat(Decimals.parse(text)).isNull();
    }

    @Test
    void everyPlainNumberReadsAsJavaReadsIt() {
        Random random = new Random(1);
        for (int i = 0; i < 100_000; i++) {
            StringBuilder text = new StringBuilder();
            random.ints(1 + random.nextInt(18), 0, 10).forEach(text::append);
            text.insert(random.nextInt(text.length() + 1), random.nextInt(4) == 0 ? "" : ".")
                    .insert(0, random.nextBoolean() ? "-" : "");
            assertThat(Decimals.parse(text.toString()))
                    .isEqualTo(Double.valueOf(Double.parseDouble(text.toString()) + 0.0));
        }
    }
}
