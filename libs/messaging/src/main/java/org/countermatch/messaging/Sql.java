package org.countermatch.messaging;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** Plain statements on a service's database. Inside a transaction they share its connection with Hibernate. */
public final class Sql {
    private static final int BATCH = 5000;

    private final DataSource database;

    public Sql(DataSource database) {
        this.database = database;
    }

    /** Makes one value of the current row. */
    interface RowReader<T> {
        T read(ResultSet row) throws SQLException;
    }

    /** Work on one connection. */
    interface Work<T> {
        T on(Connection connection) throws SQLException;
    }

    /** Makes every later read of the current transaction see one revision. It has to be the first statement. */
    public void beginSnapshot() {
        update("set transaction isolation level repeatable read, read only");
    }

    /** Cuts a list into pieces that one statement can take. */
    public static <T> List<List<T>> batches(List<T> items) {
        return IntStream.range(0, (items.size() + BATCH - 1) / BATCH)
                .mapToObj(i -> items.subList(i * BATCH, Math.min(items.size(), (i + 1) * BATCH)))
                .toList();
    }

    /** The one number that a query gives; 0 for null. */
    public long number(String sql, @Nullable Object... arguments) {
        return query(sql, row -> row.getLong(1), arguments).get(0);
    }

    int update(String sql, @Nullable Object... arguments) {
        return run(connection -> update(connection, sql, arguments));
    }

    <T> List<T> query(String sql, RowReader<T> reader, @Nullable Object... arguments) {
        return run(connection -> query(connection, sql, reader, arguments));
    }

    <T> T run(Work<T> work) {
        try (Connection connection = database.getConnection()) {
            return work.on(connection);
        } catch (SQLException e) {
            throw new IllegalStateException("the database failed with state " + e.getSQLState(), e);
        }
    }

    /** A transaction of its own, for a thread that has none. */
    <T> T transaction(Work<T> work) {
        return run(connection -> {
            connection.setAutoCommit(false);
            try {
                T result = work.on(connection);
                connection.commit();
                return result;
            } catch (SQLException | RuntimeException e) {
                connection.rollback();
                throw e;
            }
        });
    }

    static int update(Connection connection, String sql, @Nullable Object... arguments) throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement(sql)) {
            bind(statement, arguments);
            return statement.executeUpdate();
        }
    }

    static <T> List<T> query(Connection connection, String sql, RowReader<T> reader, @Nullable Object... arguments)
            throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement(sql)) {
            bind(statement, arguments);
            statement.setFetchSize(100);
            try (ResultSet rows = statement.executeQuery()) {
                List<T> values = new ArrayList<>();
                while (rows.next()) {
                    values.add(reader.read(rows));
                }
                return values;
            }
        }
    }

    static void bind(PreparedStatement statement, @Nullable Object... arguments) throws SQLException {
        for (int i = 0; i < arguments.length; i++) {
            statement.setObject(i + 1, arguments[i]);
        }
    }
}
