package org.countermatch.cohort.history;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.countermatch.core.cohort.Person;
import org.junit.jupiter.api.Test;

class UndoingTest {
    private static Person measured(Map<String, Object> values) {
        return new Person("a", null, values, Map.of(), Map.of(), Map.of());
    }

    @Test
    void onlyThePartsThatTheRevisionChangedGoBack() {
        assertThat(Undoing.of(
                        measured(Map.of("x", 1.0)),
                        measured(Map.of("x", 2.0, "y", 3.0)),
                        measured(Map.of("x", 2.0, "y", 3.0, "z", 4.0))))
                .contains(measured(Map.of("x", 1.0, "z", 4.0)));
    }

    @Test
    void aLaterChangeToTheSamePartIsAConflict() {
        assertThat(Undoing.of(measured(Map.of("x", 1.0)), measured(Map.of("x", 2.0)), measured(Map.of("x", 3.0))))
                .isEmpty();
        assertThat(Undoing.of(measured(Map.of()), measured(Map.of("x", 2.0)), measured(Map.of())))
                .isEmpty();
    }
}
