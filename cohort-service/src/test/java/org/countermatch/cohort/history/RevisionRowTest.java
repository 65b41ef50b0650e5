package org.countermatch.cohort.history;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class RevisionRowTest {
    @Test
    void aRevisionIsListedWithItsCountsAndKeepsItsHorizon() {
        RevisionRow row = new RevisionRow();
        row.counts = "{\"retracted\":3}";
        row.completeThrough = "2020-01-31";
        assertThat(row.listed().counts().get("retracted").asInt()).isEqualTo(3);
        assertThat(row.completeThrough().date()).isTrue();
    }
}
