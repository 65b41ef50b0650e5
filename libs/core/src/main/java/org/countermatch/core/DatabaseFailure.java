package org.countermatch.core;

import java.sql.SQLException;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Finds a database's part in a failure. */
public final class DatabaseFailure {
    private static final String LOST_CONNECTION = "08000";

    private DatabaseFailure() {}

    /**
     * The SQL state, or empty if no database had a part. A failure of the pool has no state, and counts as a lost connection. The
     * transaction manager gives the reason for a failed commit as a suppressed exception, and not as the cause.
     */
    public static Optional<String> state(Throwable failure) {
        return state(failure, Collections.newSetFromMap(new IdentityHashMap<>()));
    }

    private static Optional<String> state(Throwable failure, Set<Throwable> seen) {
        if (failure instanceof SQLException sql) {
            return Optional.of(Objects.requireNonNullElse(sql.getSQLState(), LOST_CONNECTION));
        }
        return Stream.concat(Stream.ofNullable(failure.getCause()), Stream.of(failure.getSuppressed()))
                .filter(seen::add)
                .flatMap(link -> state(link, seen).stream())
                .findFirst();
    }
}
