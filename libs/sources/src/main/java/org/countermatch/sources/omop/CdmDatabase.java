package org.countermatch.sources.omop;

import static java.util.Objects.requireNonNull;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.countermatch.core.codes.Concept;
import org.countermatch.io.Limits;
import org.countermatch.sources.delivery.DeliveryWriter;
import org.jspecify.annotations.Nullable;

/** A CDM by JDBC, in SQL that the usual engines share. */
final class CdmDatabase implements CdmTables {
    private static final int MOST_PARAMETERS = 1000;

    private final String name;
    private final CdmConnection connection;
    private final DeliveryWriter out;
    private final Map<String, CdmConnection.Found> tables = new HashMap<>();

    /** It takes over the connection. It looks for the tables first, since a failed statement would end the transaction. */
    CdmDatabase(CdmConnection connection, List<String> wanted, DeliveryWriter out) {
        this.connection = connection;
        this.out = out;
        name = out.request().name();
        try {
            for (String table : wanted) {
                connection.find(table).ifPresent(found -> tables.put(table, found));
            }
            connection.begin();
        } catch (SQLException e) {
            close();
            throw connection.failed(e);
        }
    }

    @Override
    public boolean has(String table) {
        return tables.containsKey(table);
    }

    @Override
    public boolean isEmpty(String table) {
        boolean[] empty = {true};
        connection.query("select 1 from " + named(table), List.of(), 1, rows -> empty[0] = !rows.next());
        return empty[0];
    }

    @Override
    public void scan(
            String table,
            List<String> required,
            List<String> optional,
            @Nullable Wanted wanted,
            Consumer<CdmRow> visitor) {
        CdmConnection.Found found = tables.get(table);
        if (found == null) {
            throw new InvalidInputException(
                    name + ": there is no table " + Words.quote(table) + "; name the CDM's schema with --schema");
        }
        Set<String> present = found.columns();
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
                        .distinct()
                        .toList(),
                wanted == null ? "" : filter(wanted, present, parameters),
                parameters,
                visitor);
    }

    @Override
    public void scanAncestry(Set<Long> ancestors, Consumer<CdmRow> visitor) {
        query(
                Lineage.TABLE,
                List.of(Lineage.ANCESTOR, Lineage.DESCENDANT),
                " where " + Lineage.ANCESTOR + " in " + listed(ancestors),
                List.of(),
                visitor);
    }

    @Override
    public void close() {
        connection.close();
    }

    /**
     * What follows the table in a query for the wanted rows. Descendants come by outer joins: under an "or", a subquery that outgrows
     * PostgreSQL's memory is run again for every row.
     */
    private String filter(Wanted wanted, Set<String> present, List<String> parameters) {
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
            return "";
        }
        StringBuilder joins = new StringBuilder();
        StringJoiner either = new StringJoiner(" or ").setEmptyValue("1 = 0");
        Set<Concept> concepts = wanted.filter().concepts();
        List<String> columns = concepts.isEmpty()
                ? List.of()
                : wanted.concepts().stream().filter(present::contains).toList();
        for (String column : columns) {
            either.add("t." + column + " in " + listed(Lineage.ids(concepts, concept -> true)));
            for (String taken : taken(concepts)) {
                String alias = "j" + joins.length();
                joins.append(" left join (" + taken + ") " + alias + " on " + alias + ".taken = t." + column);
                either.add(alias + ".taken is not null");
            }
        }
        if (present.contains(wanted.code())) {
            prefixes.stream().collect(Collectors.groupingBy(String::length)).forEach((length, alike) -> {
                either.add("substring(upper(replace(replace(cast(t." + wanted.code()
                        + " as varchar(200)), '.', ''), ' ', '')), 1, " + length + ") in ("
                        + String.join(", ", Collections.nCopies(alike.size(), "?")) + ")");
                parameters.addAll(alike);
            });
        }
        return joins + " where " + either;
    }

    /** Queries, each for distinct concepts, that together give at least those that the named ones take beside themselves. */
    private List<String> taken(Set<Concept> concepts) {
        List<String> queries = new ArrayList<>();
        Set<Long> ancestors = Lineage.ids(concepts, Concept::descendants);
        Set<Long> mapped = has(Lineage.MAPPINGS) ? Lineage.ids(concepts, Concept::mapped) : Set.of();
        Function<Set<Long>, String> descendants =
                ids -> " from " + named(Lineage.TABLE) + " where " + Lineage.ANCESTOR + " in " + listed(ids);
        if (!ancestors.isEmpty()) {
            queries.add("select distinct " + Lineage.DESCENDANT + " as taken" + descendants.apply(ancestors));
        }
        if (!mapped.isEmpty()) {
            String sources = "select distinct concept_id_1 as taken from " + named(Lineage.MAPPINGS)
                    + " where relationship_id = 'Maps to' and concept_id_2 in ";
            queries.add(sources + listed(mapped));
            if (!ancestors.isEmpty()) {
                queries.add(sources + "(select " + Lineage.DESCENDANT + descendants.apply(mapped) + ")");
            }
        }
        return queries;
    }

    private static String listed(Set<Long> concepts) {
        return concepts.stream().map(String::valueOf).collect(Collectors.joining(", ", "(", ")"));
    }

    private String named(String table) {
        return requireNonNull(tables.get(table)).name();
    }

    private void query(
            String table, List<String> selected, String filter, List<String> parameters, Consumer<CdmRow> visitor) {
        out.read(named(table));
        connection.query(
                selected.stream()
                        .map(column -> "t." + column)
                        .collect(Collectors.joining(", ", "select ", " from " + named(table) + " t" + filter)),
                parameters,
                0,
                rows -> {
                    CdmRow row = new Cells(table, selected, rows);
                    while (rows.next()) {
                        visitor.accept(row);
                    }
                });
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
                throw connection.failed(e);
            }
        }

        @Override
        public @Nullable LocalDate date(String column) {
            return dateOfText(column);
        }

        @Override
        public @Nullable Double number(String column) {
            return numberOfText(column);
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
