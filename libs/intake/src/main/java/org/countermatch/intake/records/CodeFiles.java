package org.countermatch.intake.records;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.countermatch.core.Words;
import org.countermatch.core.study.table.FileFormat;
import org.countermatch.intake.table.Column;
import org.countermatch.intake.table.Table;
import org.countermatch.io.Source;
import org.jspecify.annotations.Nullable;

/** Puts the codes of a study's code lists in place of the files that hold them, so that the study stands alone. */
public final class CodeFiles {
    private static final List<String> KINDS = List.of(
            "include", "exclude", "exact", "concepts", "onlyConcepts", "excludeConcepts", "excludeOnlyConcepts");
    private static final String CONCEPT = "concept_id";

    private CodeFiles() {}

    /** Changes the document, and returns it. The files are found beside the one that it came from. */
    public static Map<String, @Nullable Object> inline(Map<String, @Nullable Object> document, Path beside) {
        Map<Object, @Nullable Object> lists = new LinkedHashMap<>();
        if (document.get("codes") instanceof String file) {
            Map<String, Map<Object, @Nullable Object>> read = new LinkedHashMap<>();
            read(
                    beside.resolveSibling(file),
                    null,
                    null,
                    true,
                    name -> read.computeIfAbsent(name, absent -> new LinkedHashMap<>()));
            lists.putAll(read);
        } else if (document.get("codes") instanceof Map<?, ?> given) {
            given.forEach((name, list) -> lists.put(
                    name, list instanceof Map<?, ?> keys && keys.get("file") != null ? oneList(keys, beside) : list));
        } else {
            return document;
        }
        document.put("codes", lists);
        return document;
    }

    private static Map<Object, @Nullable Object> oneList(Map<?, ?> keys, Path beside) {
        Map<Object, @Nullable Object> list = new LinkedHashMap<>(keys);
        read(
                beside.resolveSibling(String.valueOf(list.remove("file"))),
                Objects.toString(list.remove("column"), null),
                Objects.toString(list.remove("as"), null),
                false,
                name -> list);
        return list;
    }

    /** @param named whether the column "list" says whose each code is */
    private static void read(
            Path file,
            @Nullable String column,
            @Nullable String kind,
            boolean named,
            Function<String, Map<Object, @Nullable Object>> listOf) {
        Source source = Source.of(file);
        Map<String, Map<String, List<Object>>> found = ConceptSet.ofJson(source)
                .filter(set -> !named)
                .map(set -> Map.of("", set))
                .orElseGet(() -> table(source, column, kind, named));
        if (found.isEmpty() || (!named && found.size() > 1)) {
            throw source.error(
                    null,
                    found.isEmpty()
                            ? "has no codes"
                            : "holds several lists (" + Words.list(found.keySet())
                                    + "); name it as a whole, with codes: " + file.getFileName());
        }
        found.forEach((name, kinds) -> kinds.forEach((key, codes) -> {
            Object own = listOf.apply(name).put(key, codes);
            if (own != null) {
                codes.addAll(own instanceof List<?> several ? several : List.of(own));
            }
        }));
    }

    /** By list, and then by key. A concept set of ATLAS says for itself what each concept is. */
    private static Map<String, Map<String, List<Object>>> table(
            Source source, @Nullable String column, @Nullable String kind, boolean named) {
        Table table = new Table(
                source,
                FileFormat.DETECTED,
                Stream.concat(
                                Stream.of(column == null ? "code" : column, CONCEPT, "list", "as"),
                                ConceptSet.COLUMNS.stream())
                        .toList());
        Optional<Map<String, List<Object>>> set = named ? Optional.empty() : ConceptSet.of(table, source);
        if (set.isPresent()) {
            return set.get().isEmpty() ? Map.of() : Map.of("", set.get());
        }
        String header = column != null ? column : !table.has("code") && table.has(CONCEPT) ? CONCEPT : "code";
        Column code = table.required(header, Column.Kind.TEXT);
        Column list = named ? table.required("list", Column.Kind.TEXT) : table.optional("list", Column.Kind.TEXT);
        Column as = table.optional("as", Column.Kind.TEXT);
        String usual = kind != null ? kind : header.equalsIgnoreCase(CONCEPT) ? "concepts" : "include";
        Map<String, Map<String, List<Object>>> found = new LinkedHashMap<>();
        table.forEach(row -> {
            String name = named ? row.requiredText(list) : row.text(list);
            String text = row.requiredText(code);
            String given = Objects.requireNonNullElse(row.text(as), usual);
            String key =
                    KINDS.stream().filter(given::equalsIgnoreCase).findFirst().orElse(null);
            if (key == null) {
                row.error(as, "as " + Words.quote(given) + " is not one of " + Words.list(KINDS));
            } else if (text != null) {
                found.computeIfAbsent(Objects.requireNonNullElse(name, ""), absent -> new LinkedHashMap<>())
                        .computeIfAbsent(key, absent -> new ArrayList<>())
                        .add(text);
            }
        });
        table.check();
        return found;
    }
}
