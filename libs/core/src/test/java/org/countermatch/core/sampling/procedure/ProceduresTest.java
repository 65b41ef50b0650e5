package org.countermatch.core.sampling.procedure;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Stream;
import org.countermatch.core.study.design.CaseCohort;
import org.countermatch.core.study.design.Scheme;
import org.junit.jupiter.api.Test;

class ProceduresTest {
    @Test
    void noSchemeIsForgotten() {
        assertThat(Procedures.schemes())
                .containsExactlyInAnyOrderElementsOf(Stream.of(Scheme.class.getPermittedSubclasses())
                        .filter(kind -> kind != CaseCohort.class)
                        .toList());
    }
}
