package org.countermatch.cohort.lab;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;

class SpecimenRowTest {
    @Test
    void aCorrectedResultLosesItsDetectionLimitAndKeepsTheOtherVariables() {
        SpecimenRow row = new SpecimenRow();
        row.record(Map.of("dose", 0.025, "<dose", 0.05, "kind", "a"));
        row.record(Map.of("dose", 2.0));
        assertThat(row.values()).isEqualTo(Map.of("dose", 2.0, "kind", "a"));
    }
}
