package org.countermatch.core;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.SQLException;
import org.junit.jupiter.api.Test;

class DatabaseFailureTest {
    @Test
    void theStateIsFoundAmongCausesAndSuppressedExceptionsAndIsLoggedWithoutTheMessage() {
        Exception rollback = new Exception("could not commit");
        rollback.addSuppressed(new Exception(new SQLException("the row of p17", "57P01")));
        assertThat(DatabaseFailure.state(new IllegalStateException(rollback))).contains("57P01");
        assertThat(Redacted.of(rollback)).hasMessage("java.lang.Exception with state 57P01");
        assertThat(DatabaseFailure.state(new SQLException("the pool is empty"))).contains("08000");
    }

    @Test
    void failuresThatReferToEachOtherAndToNoDatabaseHaveNoState() {
        Exception first = new Exception();
        first.addSuppressed(new Exception(first));
        assertThat(DatabaseFailure.state(first)).isEmpty();
    }
}
