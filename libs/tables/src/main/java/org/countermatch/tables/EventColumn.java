package org.countermatch.tables;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.countermatch.core.Words;
import org.jspecify.annotations.Nullable;

/** Reads who is a case from a column of codes, and tells of the censoring that may not have been meant. */
final class EventColumn {
    private static final Set<String> YES = Set.of("1", "true", "yes");
    private static final Set<String> NO = Set.of("0", "false", "no");

    private static final class Code {
        final String text;
        final boolean isCase;
        int rows;

        @Nullable
        String listed;

        Code(String text, boolean isCase) {
            this.text = text;
            this.isCase = isCase;
        }
    }

    private final Table table;
    private final Column column;
    private final List<String> eventValues;
    private final String remedy;
    private final DeclaredCodes declared;
    private final Map<Object, Code> codes = new HashMap<>();
    private @Nullable Code last;

    /** Without event values, a case is 1, true or yes. The remedy ends the error for any other code. */
    EventColumn(Table table, Column column, List<String> eventValues, String remedy) {
        this.table = table;
        this.column = column;
        this.eventValues = eventValues;
        this.remedy = remedy;
        declared = new DeclaredCodes(column.name(), table.labels(column), eventValues, table::warn);
    }

    /** A missing cell says no. */
    boolean isCase(Row row) {
        Code code = codes.get(row.cell(column));
        if (code == null) {
            String text = row.plain(column);
            Boolean isCase = text == null ? null : decide(row, text);
            if (text == null || isCase == null) {
                return false;
            }
            code = new Code(text, isCase);
            codes.put(row.cell(column), code);
        }
        code.rows++;
        last = code;
        return code.isCase;
    }

    /** That of the case that was just read, as the event values spell it. */
    String lastCode() {
        Code code = Objects.requireNonNull(last);
        if (code.listed == null) {
            String found = declared.find(code.text);
            code.listed = found != null
                    ? found
                    : hasListedStart(code.text) ? code.text : Objects.requireNonNull(declared.label(code.text));
        }
        return code.listed;
    }

    /**
     * Follows the last row.
     *
     * @param harmless how many missing cells are of rows that a person's later rows follow
     */
    void warn(int harmless) {
        Map<String, Integer> censoring = new TreeMap<>();
        codes.values().stream()
                .filter(code -> !code.isCase)
                .forEach(code -> censoring.merge(code.text, code.rows, Integer::sum));
        // An empty cell is the usual way to say "no event", unless the file has a code for that.
        boolean coded = censoring.keySet().stream().anyMatch(text -> text.matches("(?i)\\d(?:[.,]0+)?|false|no"));
        int missing = censoring.entrySet().stream()
                        .filter(code -> code.getKey().isEmpty() ? coded : Row.saysMissing(code.getKey()))
                        .mapToInt(Map.Entry::getValue)
                        .sum()
                - harmless;
        if (missing > 0) {
            table.warn(
                    Words.count(missing, "row has", "rows have") + " a missing value, such as NA, in " + column.name()
                            + ", which was taken as censoring. If the outcome is not known, end follow-up where it last was.");
        }
        censoring
                .keySet()
                .removeIf(
                        text -> Row.saysMissing(text) || eventValues.stream().noneMatch(value -> related(text, value)));
        if (!censoring.isEmpty()) {
            table.warn(Words.count(
                            censoring.values().stream()
                                    .mapToInt(Integer::intValue)
                                    .sum(),
                            "row was",
                            "rows were")
                    + " taken as censoring, with a code in " + column.name() + " that is like one of eventValues ("
                    + Words.list(eventValues) + "): "
                    + Words.list(censoring.entrySet().stream()
                            .map(code -> Words.quote(code.getKey()) + " (" + code.getValue() + ")")
                            .toList())
                    + ". If they are cases, list them; a trailing * matches every code that starts so.");
        }
    }

    private @Nullable Boolean decide(Row row, String text) {
        if (!eventValues.isEmpty()) {
            return declared.find(text) != null
                    || (!Row.saysMissing(text)
                            && Stream.concat(Stream.of(text), Stream.ofNullable(declared.label(text)))
                                    .anyMatch(this::hasListedStart));
        }
        return Row.saysMissing(text)
                ? Boolean.FALSE
                : row.read(column, given -> {
                    String code = DeclaredCodes.plain(given).toLowerCase(Locale.ROOT);
                    if (!YES.contains(code) && !NO.contains(code)) {
                        throw new CellException("is not 1, true, yes, 0, false or no" + remedy);
                    }
                    return YES.contains(code);
                });
    }

    private boolean hasListedStart(String code) {
        return eventValues.stream()
                .anyMatch(value -> value.endsWith("*") && code.regionMatches(true, 0, value, 0, value.length() - 1));
    }

    /** Whether one code is the other or a subdivision of it. The code 12 is no subdivision of 1, but 1629 is one of 162. */
    private static boolean related(String code, String eventValue) {
        String a = LevelWarnings.key(code).replace("~", "");
        String b = LevelWarnings.key(eventValue).replace("~", "");
        return Math.min(a.length(), b.length()) >= 3
                ? a.startsWith(b) || b.startsWith(a)
                : LevelWarnings.key(code).equals(LevelWarnings.key(eventValue))
                        || code.startsWith(eventValue + ".")
                        || code.equals("0" + eventValue);
    }
}
