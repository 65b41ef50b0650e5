package org.countermatch.intake.draft;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.core.Words;
import org.countermatch.core.study.table.FileFormat;
import org.countermatch.intake.doubt.Roles;
import org.countermatch.intake.table.CellException;
import org.countermatch.intake.table.Column;
import org.countermatch.intake.table.DateSpelling;
import org.countermatch.intake.table.Table;
import org.countermatch.io.Source;

/** A guess, from its first rows, at which columns of a table of records are the id, the date and the code. */
final class RecordTableDraft {
    private static final int ROWS = 2000;
    private static final Pattern NUMBERED = Pattern.compile("(.*\\D)(\\d+)");
    private static final Pattern OF_CODES = Pattern.compile(
            "(?i)(?!.*(version|type|system|date|unit|count)).*(code|icd|atc|diag|dx|snomed|ndc|concept).*");
    private static final Pattern OF_ENDS = Pattern.compile("(?i)(.*[^a-z])?(end|stop|disch).*|.*(end|stop)(date|dt)?");
    /** When a record was entered is not when it happened. */
    private static final Pattern OF_CLERKS = Pattern.compile("(?i).*(enter|sys|upd|load|creat|birth).*");

    /** The entry of {@code recordTables}; empty for a table with the standard headers. */
    final Map<String, Object> entry = new LinkedHashMap<>();
    /** Why some of its keys are open. */
    final List<String> doubts = new ArrayList<>();

    private final String name;

    /** @param id what the subjects table calls its ids */
    RecordTableDraft(Source source, FileFormat format, String id) {
        name = source.name();
        Table table = new Table(source, format, List.of(id, "id", "date", "code"));
        Map<String, List<String>> values = values(table);
        List<String> dates = named(values, column -> share(values, column, RecordTableDraft::isDate));
        List<String> others = named(
                values, column -> !dates.contains(column) && !column.equalsIgnoreCase(id) && !Roles.isLikeId(column));
        List<String> codes = others.stream().filter(OF_CODES.asMatchPredicate()).toList();
        if (!table.has("id") && !table.has(id)) {
            choose("id", named(values, Roles::isLikeId));
        }
        if (!table.has("code")) {
            choose(
                    "code",
                    !codes.isEmpty()
                            ? codes
                            : others.stream()
                                    .filter(column ->
                                            share(values, column, text -> text.matches("\\p{Alpha}+\\d[\\w.]*")))
                                    .toList());
        }
        boolean arrays = String.valueOf(entry.get("code")).contains("*");
        List<String> usable = dates.stream()
                .filter(column -> (arrays || !column.contains("*"))
                        && !OF_CLERKS.matcher(column).matches())
                .toList();
        List<String> ends = usable.stream().filter(OF_ENDS.asMatchPredicate()).toList();
        if (!table.has("date")) {
            choose(
                    "date",
                    usable.stream().filter(column -> !ends.contains(column)).toList());
        }
        if (!table.has("end") && ends.size() == 1) {
            choose("end", ends);
        }
    }

    private void choose(String key, List<String> candidates) {
        entry.put(key, candidates.size() == 1 ? candidates.get(0) : OpenKey.MARK);
        if (candidates.size() != 1) {
            doubts.add(name
                    + (candidates.isEmpty()
                            ? " shows no column for the " + key
                            : " has several columns for the " + key + ": " + Words.list(candidates)));
        }
    }

    /** By column. Those that differ only in a last number are one array, with * for that. */
    private static Map<String, List<String>> values(Table table) {
        List<String> names = table.ignoredColumns();
        Function<String, String> stem = column -> NUMBERED.matcher(column).replaceFirst("$1*");
        Map<String, Long> alike = names.stream().collect(Collectors.groupingBy(stem, Collectors.counting()));
        Map<String, List<String>> values = new LinkedHashMap<>();
        Map<Column, List<String>> columns = new HashMap<>();
        for (String column : names) {
            columns.put(
                    table.optional(column, Column.Kind.TEXT),
                    values.computeIfAbsent(
                            alike.getOrDefault(stem.apply(column), 0L) > 1 ? stem.apply(column) : column,
                            absent -> new ArrayList<>()));
        }
        int[] rows = {0};
        table.lookAhead(row -> {
            columns.forEach(
                    (column, seen) -> Optional.ofNullable(row.glance(column)).ifPresent(seen::add));
            return ++rows[0] < ROWS;
        });
        return values;
    }

    private static List<String> named(Map<String, List<String>> values, Predicate<String> which) {
        return values.keySet().stream().filter(which).toList();
    }

    /** Whether nine in ten of a column's values are of some kind. */
    private static boolean share(Map<String, List<String>> values, String column, Predicate<String> kind) {
        List<String> seen = values.getOrDefault(column, List.of());
        return !seen.isEmpty() && 10 * seen.stream().filter(kind).count() >= 9L * seen.size();
    }

    private static boolean isDate(String text) {
        return Stream.of(FileFormat.DateOrder.DMY, FileFormat.DateOrder.MDY).anyMatch(order -> {
            try {
                return new DateSpelling(question -> null, order).parse(text) != null;
            } catch (CellException e) {
                return false;
            }
        });
    }
}
