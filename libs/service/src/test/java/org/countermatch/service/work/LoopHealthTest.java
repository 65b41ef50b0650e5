package org.countermatch.service.work;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import org.eclipse.microprofile.health.HealthCheckResponse.Status;
import org.junit.jupiter.api.Test;

class LoopHealthTest {
    private static Loop started(String name, BooleanSupplier work) {
        Loop loop = new Loop(name, Duration.ofMillis(10)) {
            @Override
            protected boolean step() {
                return work.getAsBoolean();
            }
        };
        loop.start();
        return loop;
    }

    @Test
    void aLoopThatDiesFailsBothChecksAndOneThatRetriesFailsNeither() {
        AtomicInteger tries = new AtomicInteger();
        try (Loop retrying = started("retrying", () -> {
            throw new IllegalStateException("the database is down, try " + tries.incrementAndGet());
        })) {
            await().until(() -> tries.get() > 1);
            assertThat(List.of(new LoopHealth.Ready().call(), new LoopHealth.Alive().call()))
                    .extracting("status")
                    .containsOnly(Status.UP);
            try (Loop dying = started("consumer", () -> {
                throw new LinkageError("no loop survives this");
            })) {
                await().dontCatchUncaughtExceptions()
                        .until(() -> new LoopHealth.Alive().call().getStatus() == Status.DOWN);
                assertThat(new LoopHealth.Ready().call().getData()).contains(Map.of("stuck", "consumer"));
            }
        }
    }

    @Test
    void aLoopThatHangsIsStuckUntilItGoesOn() {
        Semaphore gate = new Semaphore(0);
        try (Loop hanging = started("hanging", () -> {
            gate.acquireUninterruptibly();
            gate.release();
            return false;
        })) {
            await().until(() -> Loop.stuck(Duration.ofMillis(200)).contains("hanging"));
            gate.release();
            await().until(() -> Loop.stuck(Duration.ofMillis(200)).isEmpty());
        }
    }

    @Test
    void aWorkerThatNeverFinishesFailsLiveness() {
        Semaphore gate = new Semaphore(0);
        try (StudyWorkers workers =
                new StudyWorkers("job", 1, study -> gate.acquireUninterruptibly(), (study, cause) -> {})) {
            workers.offer("study", () -> {});
            await().until(() -> new WorkerHealth(0).call().getStatus() == Status.DOWN);
            assertThat(new WorkerHealth(1).call().getStatus()).isEqualTo(Status.UP);
            gate.release();
            await().until(() -> new WorkerHealth(0).call().getStatus() == Status.UP);
        }
    }
}
