package org.countermatch.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class JobTest {
    @Test
    void workThatNeverEndsIsStoppedOnEveryThreadBeforeTheCallReturns() {
        AtomicInteger running = new AtomicInteger();
        AtomicBoolean begun = new AtomicBoolean();
        Optional<String> result = Job.run(
                3,
                1,
                () -> {
                    IntStream.range(0, 8).parallel().forEach(part -> {
                        running.incrementAndGet();
                        try {
                            for (begun.set(true); ; Job.check()) {
                                Thread.onSpinWait();
                            }
                        } finally {
                            running.decrementAndGet();
                        }
                    });
                    return "never";
                },
                begun::get);
        assertThat(result).isEmpty();
        assertThat(running).hasValue(0);
    }

    @Test
    void memoryIsLimitedOnlyWithinAJob() {
        Supplier<String> work = () -> {
            Job.need(3 << 20);
            return "done";
        };
        assertThat(work.get()).isEqualTo("done");
        assertThat(Job.run(1, 3 << 20, work, () -> false)).contains("done");
        assertThatThrownBy(() -> Job.run(1, 2 << 20, work, () -> false))
                .hasMessage("would need about 3 MiB of memory, where it may have 2");
    }
}
