package org.countermatch.formats.binary;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;

class NumberCellsTest {
    @Test
    void aTypedDecimalComesBackFromFourBytes() {
        Random random = new Random(1);
        for (int i = 0; i < 5000; i++) {
            double typed = Double.parseDouble(random.nextInt(-99_999, 100_000) + "e-" + random.nextInt(8));
            double cutBySas = Double.longBitsToDouble(Double.doubleToLongBits(typed) & (-1L << 32));
            assertThat(NumberCells.widen((float) typed)).isEqualTo(typed);
            assertThat(NumberCells.restore(cutBySas, 4)).isEqualTo(typed);
        }
    }

    @Test
    void noFloatLosesADigit() {
        Random random = new Random(1);
        for (int i = 0; i < 5000; i++) {
            float any = Float.intBitsToFloat(random.nextInt());
            assertThat(Float.compare((float) NumberCells.widen(any), any)).isZero();
        }
    }

    @Test
    void aLongIdHasNoExponent() {
        assertThat(NumberCells.cell(1_234_567_890_123_456.0)).isEqualTo(new DataFile.Numeral("1234567890123456"));
    }
}
