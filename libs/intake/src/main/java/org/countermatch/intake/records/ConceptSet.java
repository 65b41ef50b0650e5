package org.countermatch.intake.records;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.countermatch.core.Words;
import org.countermatch.intake.table.Column;
import org.countermatch.intake.table.Row;
import org.countermatch.intake.table.Table;
import org.countermatch.io.Source;

/** A concept set as ATLAS exports it, in the keys of a code list. */
final class ConceptSet {
    static final List<String> COLUMNS = List.of("Concept ID", "Exclude", "Descendants", "Mapped");

    private final Map<String, List<Object>> keys = new LinkedHashMap<>();

    private ConceptSet() {}

    /** Empty unless the table is the expression of a set. */
    static Optional<Map<String, List<Object>>> of(Table table, Source source) {
        if (!COLUMNS.stream().limit(3).allMatch(table::has)) {
            return Optional.empty();
        }
        List<Column> columns = COLUMNS.stream()
                .map(name -> table.optional(name, Column.Kind.TEXT))
                .toList();
        Column setId = table.optional("Concept Set ID", Column.Kind.TEXT);
        Set<String> sets = new TreeSet<>();
        ConceptSet set = new ConceptSet();
        table.forEach(row -> {
            sets.add(Objects.toString(row.text(setId), ""));
            set.add(
                    Objects.toString(row.requiredText(columns.get(0)), ""),
                    flag(row, columns.get(1)),
                    flag(row, columns.get(2)),
                    flag(row, columns.get(3)));
        });
        table.check();
        if (sets.size() > 1) {
            throw source.error(null, "holds several concept sets (" + Words.list(sets) + "); export each on its own");
        }
        return Optional.of(set.keys);
    }

    /** Empty unless the file is the JSON of a set's expression, or of a set that has one. */
    static Optional<Map<String, List<Object>>> ofJson(Source source) {
        JsonNode items;
        try (InputStream in = source.open()) {
            items = new ObjectMapper().readTree(in).findPath("items");
        } catch (IOException leftToTheReaderOfTables) {
            return Optional.empty();
        }
        ConceptSet set = new ConceptSet();
        items.forEach(item -> set.add(
                item.at("/concept/CONCEPT_ID")
                        .asText(item.at("/concept/conceptId").asText()),
                item.path("isExcluded").asBoolean(),
                item.path("includeDescendants").asBoolean(),
                item.path("includeMapped").asBoolean()));
        return items.path(0).has("concept") ? Optional.of(set.keys) : Optional.empty();
    }

    private void add(String id, boolean excluded, boolean descendants, boolean mapped) {
        String key = excluded
                ? (descendants ? "excludeConcepts" : "excludeOnlyConcepts")
                : descendants ? "concepts" : "onlyConcepts";
        keys.computeIfAbsent(key, absent -> new ArrayList<>()).add(id);
        if (mapped) {
            keys.computeIfAbsent("mappedConcepts", absent -> new ArrayList<>()).add(id);
        }
    }

    private static boolean flag(Row row, Column column) {
        String text = Objects.toString(row.text(column), "false");
        if (!text.matches("(?i)true|false|yes|no|[01]")) {
            row.error(column, column.name() + " " + Words.quote(text) + " must be true or false");
        }
        return text.matches("(?i)true|yes|1");
    }
}
