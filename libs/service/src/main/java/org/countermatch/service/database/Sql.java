package org.countermatch.service.database;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGConnection;

/** Plain statements on a service's database. Inside a transaction they share its connection with Hibernate. */
public final class Sql {
    /** How many rows one statement takes. */
    public static final int BATCH = 5000;

    private static final int ROWS_FETCHED = 200;

    private final DataSource database;

    public Sql(DataSource database) {
        this.database = database;
    }

    /** Makes one value of the current row. */
    public interface RowReader<T> {
        T read(ResultSet row) throws SQLException;
    }

    /** Takes the current row. */
    public interface RowVisitor {
        void visit(ResultSet row) throws SQLException;
    }

    /** Work on one connection. */
    public interface Work<T> {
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

    /** Gives the one text of each row as it arrives. Inside a transaction, the rows are never all in memory. */
    public void forEachText(String sql, Consumer<String> action, @Nullable Object... arguments) {
        forEach(sql, row -> action.accept(row.getString(1)), arguments);
    }

    /** Gives each row as it arrives. */
    public void forEach(String sql, RowVisitor visitor, @Nullable Object... arguments) {
        run(connection -> {
            visit(connection, sql, visitor, arguments);
            return true;
        });
    }

    /**
     * Texts that are fetched each time that they are asked for, and so are never all in memory. It serves only within the transaction.
     *
     * @param textOfKey a query that takes the arguments, and then one of the keys
     */
    public List<String> fetchedOnDemand(String textOfKey, List<Long> keys, Object... arguments) {
        return new AbstractList<>() {
            @Override
            public String get(int index) {
                Object[] all = Stream.concat(Stream.of(arguments), Stream.of(keys.get(index)))
                        .toArray();
                return query(textOfKey, row -> row.getString(1), all).get(0);
            }

            @Override
            public int size() {
                return keys.size();
            }
        };
    }

    /** The one number of each row. */
    public List<Long> numbers(String sql, @Nullable Object... arguments) {
        return query(sql, row -> row.getLong(1), arguments);
    }

    /** The one number that a query gives; 0 for null. */
    public long number(String sql, @Nullable Object... arguments) {
        return numbers(sql, arguments).get(0);
    }

    /** Deletes all of a study's rows. */
    public void clear(String table, String study) {
        update("delete from " + table + " where study = ?", study);
    }

    /** Deletes a study's rows by id. Followed by a copy, it is the quick way to replace many. */
    public void delete(String table, String study, List<String> ids) {
        deleteWhere(table, "id = any(?)", study, ids);
    }

    /** Deletes a study's rows by a condition that takes an array of keys. */
    public void deleteWhere(String table, String condition, String study, List<String> keys) {
        batches(keys)
                .forEach(batch -> update(
                        "delete from " + table + " where study = ? and " + condition,
                        study,
                        batch.toArray(String[]::new)));
    }

    /**
     * Inserts a row for each item with PostgreSQL's COPY, which is several times quicker than a batch.
     *
     * @param target a table, with its columns in brackets
     * @param row the cells, as {@link CopyRows#of} takes them
     */
    public <T> void copy(String target, List<T> items, Function<T, List<? extends @Nullable Object>> row) {
        batches(items).forEach(batch -> copy(target, CopyRows.of(batch, row)));
    }

    /** Copies rows that were made ready beforehand, as on another thread. */
    public void copy(String target, CopyRows rows) {
        run(connection -> {
            try {
                // This form cancels a copy that fails. One left open would make the rollback wait for ever.
                return connection
                        .unwrap(PGConnection.class)
                        .getCopyAPI()
                        .copyIn("copy " + target + " from stdin (format binary)", rows.bytes());
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
    }

    /** Runs a statement for each item. For long texts it is quicker than COPY. */
    public <T> void updateEach(String sql, List<T> items, Function<T, List<? extends @Nullable Object>> arguments) {
        run(connection -> {
            try (PreparedStatement statement = connection.prepareStatement(sql)) {
                for (T item : items) {
                    bind(statement, arguments.apply(item).toArray());
                    statement.addBatch();
                }
                return statement.executeBatch();
            }
        });
    }

    public int update(String sql, @Nullable Object... arguments) {
        return run(connection -> update(connection, sql, arguments));
    }

    public <T> List<T> query(String sql, RowReader<T> reader, @Nullable Object... arguments) {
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
    public <T> T transaction(Work<T> work) {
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

    public static int update(Connection connection, String sql, @Nullable Object... arguments) throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement(sql)) {
            bind(statement, arguments);
            return statement.executeUpdate();
        }
    }

    public static <T> List<T> query(
            Connection connection, String sql, RowReader<T> reader, @Nullable Object... arguments) throws SQLException {
        List<T> values = new ArrayList<>();
        visit(connection, sql, row -> values.add(reader.read(row)), arguments);
        return values;
    }

    private static void visit(Connection connection, String sql, RowVisitor visitor, @Nullable Object... arguments)
            throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement(sql)) {
            bind(statement, arguments);
            statement.setFetchSize(ROWS_FETCHED);
            try (ResultSet rows = statement.executeQuery()) {
                while (rows.next()) {
                    visitor.visit(rows);
                }
            }
        }
    }

    public static void bind(PreparedStatement statement, @Nullable Object... arguments) throws SQLException {
        for (int i = 0; i < arguments.length; i++) {
            statement.setObject(i + 1, arguments[i]);
        }
    }
}
