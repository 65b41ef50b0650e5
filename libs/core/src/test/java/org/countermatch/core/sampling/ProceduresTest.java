package org.countermatch.core.sampling;

import static org.assertj.core.api.Assertions.assertThat;

import org.countermatch.core.study.Scheme;
import org.junit.jupiter.api.Test;

class ProceduresTest {
    @Test
    void noSchemeIsForgotten() {
        assertThat(Procedures.schemes()).containsExactlyInAnyOrder(Scheme.class.getPermittedSubclasses());
    }
}
