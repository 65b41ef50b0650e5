package org.countermatch.service.delivery;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import org.countermatch.service.database.TestDatabase;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class AttemptsTest {
    @AutoClose
    private static TestDatabase database;

    @BeforeAll
    static void start() throws IOException {
        database = new TestDatabase();
    }

    /** As a process that is killed at it does: nothing more is written. */
    private static void die(String study) {
        assertThatThrownBy(() -> new Attempts(database.sql, 1000).run("job", study, "task", () -> {
                    throw new LinkageError();
                }))
                .isInstanceOf(LinkageError.class);
    }

    @Test
    void threeDeathsStopAStudyUntilTheHeapIsLargerOrTheTaskAnother() {
        for (String study : List.of("larger", "changed")) {
            for (int i = 0; i < 3; i++) {
                assertThat(new Attempts(database.sql, 1000).run("job", study, "task", () -> false))
                        .as("a replica that finds nothing to do")
                        .isFalse();
                die(study);
            }
            assertThatThrownBy(() -> new Attempts(database.sql, 1010).run("job", study, "task", () -> true))
                    .isInstanceOf(Inbox.FaultException.class);
        }
        assertThat(new Attempts(database.sql, 2000).run("job", "larger", "task", () -> true))
                .isTrue();
        assertThat(new Attempts(database.sql, 1000).run("job", "changed", "another", () -> true))
                .isTrue();
        assertThat(database.sql.number("select count(*) from attempt where study in ('larger', 'changed')"))
                .isZero();
    }

    @Test
    void aFullHeapCountsThoughTheProcessLivesAndAnOrdinaryFailureDoesNot() {
        Attempts attempts = new Attempts(database.sql, 1000);
        for (int i = 0; i < 3; i++) {
            assertThatThrownBy(() -> attempts.run("job", "caught", "task", () -> 1 / Integer.parseInt("0") > 0))
                    .isInstanceOf(ArithmeticException.class);
            assertThatThrownBy(() ->
                            attempts.run("job", "caught", "task", () -> new long[Integer.MAX_VALUE].length > 0))
                    .isInstanceOf(OutOfMemoryError.class);
        }
        assertThatThrownBy(() -> attempts.run("job", "caught", "task", () -> true))
                .hasMessageContaining("ended the service 3 times");
    }

    @Test
    void theLastAttemptRunsAlone() {
        IntStream.range(0, 2).forEach(i -> die("suspect"));
        Attempts attempts = new Attempts(database.sql, 1000);
        Thread other = new Thread(() -> attempts.run("job", "other", "task", () -> true));
        attempts.run("job", "suspect", "task", () -> {
            other.start();
            await().until(other::getState, Thread.State.WAITING::equals);
            return true;
        });
        await().until(() -> !other.isAlive());
    }
}
