package org.countermatch.core.sampling;

import org.countermatch.core.study.Scheme;
import org.junit.jupiter.api.Test;
import static org.assertj.core.api.Assertions.assertThat;

class ProceduresTest {
@Test
void noSchemeIsForgotten() {
assertThat(Procedures.schemes()).containsExactlyInAnyOrder(Scheme.class.getPermittedSubclasses());
}
}
