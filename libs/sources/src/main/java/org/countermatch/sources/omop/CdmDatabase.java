package org.countermatch.sources.omop;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.core.Decimals;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.countermatch.sources.delivery.SourceException;
import org.countermatch.tables.Limits;
import org.jspecify.annotations.Nullable;

/** A CDM by JDBC. All its tables are read in one read-only transaction, so that they agree with each other. */
final class CdmDatabase implements CdmTables {
    static final String USER = "COUNTERMATCH_SOURCE_USER";
    static final String PASSWORD = "COUNTERMATCH_SOURCE_PASSWORD";

    private static final Set<String> NO_SUCH_TABLE = Set.of("42P01", "42S02", "42704", "S0002");
    private static final int ROWS_FETCHED = 10_000;
    private static final int MOST_PARAMETERS = 1000;
    private static final int SILENT_HOURS = 2;

    private final String name;
    private final Connection connection;
    private final Map<String, Set<String>> columns = new HashMap<>();

    /** It looks for the tables first, since a failed statement would end the transaction. */
    CdmDatabase(String url, Map<String, String> environment, List<String> tables, String name) {
        this.name = name;
        Properties credentials = new Properties();
        Optional.ofNullable(environment.get(USER)).ifPresent(user -> credentials.put("user", user));
        Optional.ofNullable(environment.get(PASSWORD)).ifPresent(password -> credentials.put("password", password));
        try {
            connection = DriverManager.getDriver(url).connect(url, credentials);
        } catch (SQLException e) {
            throw new SourceException(name + ": cannot connect (" + e.getMessage()
                    + "). The user and the password are read from " + USER + " and " + PASSWORD);
        }
        try {
            connection.setNetworkTimeout(
                    Runnable::run, (int) Duration.ofHours(SILENT_HOURS).toMillis());
            for (String table : tables) {
                find(table);
            }
            connection.setAutoCommit(false);
            connection.setReadOnly(true);
            connection.setTransactionIsolation(Connection.TRANSACTION_REPEATABLE_READ);
        } catch (SQLException e) {
            close();
            throw failed(e);
        }
    }

    @Override
    public boolean has(String table) {
        return columns.containsKey(table);
    }

    @Override
    public void scan(
            String table,
            List<String> required,
            List<String> optional,
            @Nullable Wanted wanted,
            Consumer<CdmRow> visitor) {
        Set<String> present = columns.get(table);
        if (present == null) {
            throw new InvalidInputException(name + ": there is no table " + Words.quote(table)
                    + "; name the CDM's schema in the address, as in ?currentSchema=cdm");
        }
        for (String column : required) {
            if (!present.contains(column)) {
                throw new InvalidInputException(name + ": the table " + table + " has no column " + column);
            }
        }
        List<String> parameters = new ArrayList<>();
        query(
                table,
                Stream.concat(required.stream(), optional.stream())
                        .filter(present::contains)
                        .toList(),
                wanted == null ? "1 = 1" : condition(wanted, present, parameters),
                parameters,
                visitor);
    }

    @Override
    public void scanAncestry(Set<Long> ancestors, Consumer<CdmRow> visitor) {
        query(
                Lineage.TABLE,
                List.of(Lineage.ANCESTOR, Lineage.DESCENDANT),
                Lineage.ANCESTOR + " in " + listed(ancestors),
                List.of(),
                visitor);
    }

    @Override
    public void close() {
        try {
            connection.close();
        } catch (SQLException e) {
            throw failed(e);
        }
    }

    private void find(String table) throws SQLException {
        try (Statement statement = connection.createStatement();
                ResultSet none = statement.executeQuery("select * from " + table + " where 1 = 0")) {
            Set<String> found = new HashSet<>();
            for (int i = 1; i <= none.getMetaData().getColumnCount(); i++) {
                found.add(none.getMetaData().getColumnName(i).toLowerCase(Locale.ROOT));
            }
            columns.put(table, found);
        } catch (SQLException e) {
            if (!NO_SUCH_TABLE.contains(String.valueOf(e.getSQLState()))) {
                throw e;
            }
        }
    }

    private String condition(Wanted wanted, Set<String> present, List<String> parameters) {
        Set<String> prefixes = wanted.filter().prefixes();
        for (int length = Limits.TEXT_CHARACTERS; prefixes.size() > MOST_PARAMETERS; length--) {
            int most = length;
            prefixes = prefixes.stream()
                    .map(prefix -> prefix.substring(0, Math.min(most, prefix.length())))
                    .collect(Collectors.toSet());
        }
        if (prefixes.stream()
                .anyMatch(prefix ->
                        prefix.isEmpty() || prefix.startsWith(Domain.CONCEPT_MARK) || !prefix.matches("\\p{ASCII}+"))) {
            return "1 = 1";
        }
        StringJoiner either = new StringJoiner(" or ").setEmptyValue("1 = 0");
        Set<Long> concepts = wanted.filter().concepts();
        for (String column : concepts.isEmpty()
                ? List.<String>of()
                : wanted.concepts().stream().filter(present::contains).toList()) {
            either.add(column + " in " + listed(concepts));
            if (has(Lineage.TABLE)) {
                either.add(column + " in (select " + Lineage.DESCENDANT + " from " + Lineage.TABLE + " where "
                        + Lineage.ANCESTOR + " in " + listed(concepts) + ")");
            }
        }
        if (present.contains(wanted.code())) {
            prefixes.stream().collect(Collectors.groupingBy(String::length)).forEach((length, alike) -> {
                either.add("substring(upper(replace(replace(cast(" + wanted.code()
                        + " as varchar(200)), '.', ''), ' ', '')), 1, " + length + ") in ("
                        + String.join(", ", Collections.nCopies(alike.size(), "?")) + ")");
                parameters.addAll(alike);
            });
        }
        return either.toString();
    }

    private static String listed(Set<Long> concepts) {
        return concepts.stream().map(String::valueOf).collect(Collectors.joining(", ", "(", ")"));
    }

    private void query(
            String table, List<String> selected, String condition, List<String> parameters, Consumer<CdmRow> visitor) {
        try (PreparedStatement statement = connection.prepareStatement(
                "select " + String.join(", ", selected) + " from " + table + " where " + condition)) {
            for (int i = 0; i < parameters.size(); i++) {
                statement.setString(i + 1, parameters.get(i));
            }
            statement.setFetchSize(ROWS_FETCHED);
            try (ResultSet rows = statement.executeQuery()) {
                CdmRow row = new Cells(table, selected, rows);
                while (rows.next()) {
                    visitor.accept(row);
                }
            }
        } catch (SQLException e) {
            throw failed(e);
        }
    }

    private SourceException failed(SQLException cause) {
        return new SourceException(name + ": "
                + String.valueOf(cause.getMessage()).lines().findFirst().orElse(""));
    }

    /** Every value is read as text, since loaders differ in the types that they give columns. */
    private final class Cells implements CdmRow {
        private final String table;
        private final List<String> selected;
        private final ResultSet rows;

        Cells(String table, List<String> selected, ResultSet rows) {
            this.table = table;
            this.selected = selected;
            this.rows = rows;
        }

        @Override
        public @Nullable String text(String column) {
            try {
                int index = selected.indexOf(column);
                String text = index < 0 ? null : rows.getString(index + 1);
                return text == null || text.isBlank() ? null : text.strip();
            } catch (SQLException e) {
                throw failed(e);
            }
        }

        @Override
        public @Nullable LocalDate date(String column) {
            String text = text(column);
            try {
                return text == null ? null : LocalDate.parse(text.replaceFirst("[ T]\\d.*", ""));
            } catch (DateTimeException e) {
                throw error(column + " " + Words.quote(String.valueOf(text)) + " is not a date");
            }
        }

        @Override
        public @Nullable Double number(String column) {
            String text = text(column);
            Double number = text == null ? null : Decimals.parse(text);
            if (text != null && number == null && !text.equals("NaN")) {
                throw error(column + " " + Words.quote(text) + " is not a number");
            }
            return number;
        }

        @Override
        public void refuse(String column, String message) {
            throw error(message);
        }

        private InvalidInputException error(String message) {
            return new InvalidInputException(name + ", table " + table + ", where " + selected.get(0) + " is "
                    + text(selected.get(0)) + ": " + message);
        }
    }
}
