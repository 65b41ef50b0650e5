package org.countermatch.fitter;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class RefitLanesTest {
    private final Set<String> running = ConcurrentHashMap.newKeySet();
    private final Set<String> fitted = ConcurrentHashMap.newKeySet();

    /** A study whose name starts with "endless" is fitted until it is stopped. */
    @AutoClose
    private final RefitLanes lanes = new RefitLanes(
            Duration.ofMillis(50),
            (study, turn) -> {
                running.add(study);
                while (study.startsWith("endless")
                        && !turn.isOver(1)
                        && !Thread.currentThread().isInterrupted()) {
                    LockSupport.parkNanos(1_000_000);
                }
                running.remove(study);
                fitted.add(study);
            },
            (study, cause) -> {});

    private static void until(Runnable step, BooleanSupplier done) throws InterruptedException {
        for (step.run(); !done.getAsBoolean(); step.run()) {
            Thread.sleep(5);
        }
    }

    @Test
    void aQuickStudyIsFittedHoweverManyAreEndless() throws InterruptedException {
        Runnable schedule = () -> IntStream.range(0, 9).forEach(i -> lanes.offer("endless" + i));
        for (String quick : List.of("first", "second")) {
            until(schedule, () -> running.size() >= 4);
            lanes.offer(quick);
            until(schedule, () -> fitted.contains(quick));
        }
        assertThat(running).isNotEmpty().hasSizeLessThanOrEqualTo(6);
    }

    @Test
    void aSlowRefitGoesOnWhileNobodyWaitsAndEndsWhenItsModelsChange() throws InterruptedException {
        lanes.offer("endless");
        lanes.redefine("endless", 1);
        Thread.sleep(300);
        assertThat(fitted).isEmpty();
        lanes.redefine("endless", 2);
        until(() -> {}, () -> fitted.contains("endless"));
    }
}
