package org.countermatch.fitter.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import org.countermatch.core.Job;
import org.junit.jupiter.api.Test;

class SideJobTest {
    private final SideJob plans = new SideJob("plan", 1 << 20, Duration.ofSeconds(1), Duration.ZERO, "ask for less");

    @Test
    void workIsStoppedOnTimeWithinItsLoopAndTheNextGetsItsTurn() throws InterruptedException {
        assertThatThrownBy(() -> plans.run(() -> {
                    while (true) {
                        Job.check();
                    }
                }))
                .hasMessage("the plan was stopped after 1 seconds; ask for less");
        assertThat(plans.run(() -> "done")).isEqualTo("done");
    }
}
