package org.countermatch.intake.draft;

import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.design.Timescale;
import org.countermatch.core.study.table.FileFormat;
import org.countermatch.core.study.table.RowLayout;
import org.countermatch.core.study.table.SubjectColumn;
import org.countermatch.core.study.table.UnknownEvents;
import org.jspecify.annotations.Nullable;

/**
 * What the user has settled already. The rest of a draft is judged in its light.
 *
 * @param columns a column's name, or {@link #NONE} where the file has no such column
 * @param missing by variable, the values that mean unknown
 */
public record Hints(
        Map<SubjectColumn, String> columns,
        List<String> eventValues,
        @Nullable Timescale timescale,
        @Nullable RowLayout rows,
        FileFormat format,
        Map<String, List<String>> missing,
        @Nullable UnknownEvents unknownEvents) {
    public static final String NONE = "none";
    public static final Hints EMPTY = new Hints(Map.of(), List.of(), null, null, FileFormat.DETECTED, Map.of(), null);

    /**
     * From options as they were typed, by the names of the study's keys. One that is not given is null.
     *
     * @param missing each such as {@code size=999,-1}, or {@code size=none}
     */
    public static Hints of(Function<String, @Nullable String> option, List<String> eventValues, List<String> missing) {
        Map<SubjectColumn, String> columns = new EnumMap<>(SubjectColumn.class);
        for (SubjectColumn column : SubjectColumn.values()) {
            Optional.ofNullable(option.apply(column.key())).ifPresent(name -> columns.put(column, name));
        }
        Map<String, @Nullable Object> format = new HashMap<>();
        List.of("dates", "decimal", "encoding", "sheet").forEach(key -> format.put(key, option.apply(key)));
        Optional.ofNullable(option.apply("missingDates")).ifPresent(dates -> format.put("missingDates", listed(dates)));
        Map<String, @Nullable Object> keys = new HashMap<>(Map.of("id", "hints", "format", format));
        List.of("timescale", "rows", "unknownEvents").forEach(key -> keys.put(key, option.apply(key)));
        Study checked = Study.of(keys);
        return new Hints(
                columns,
                eventValues.stream().map(String::strip).distinct().toList(),
                keys.get("timescale") == null ? null : checked.timescale(),
                keys.get("rows") == null ? null : checked.rows(),
                checked.format(),
                byVariable(missing),
                checked.unknownEvents());
    }

    private static Map<String, List<String>> byVariable(List<String> missing) {
        Map<String, List<String>> lists = new LinkedHashMap<>();
        for (String given : missing) {
            String[] parts = given.split("=", 2);
            if (parts.length < 2) {
                throw new InvalidInputException(
                        "missing must be a variable and its values, such as size=999,-1 or size=none, not "
                                + Words.quote(given));
            }
            lists.put(parts[0].strip(), listed(parts[1]));
        }
        return lists;
    }

    private static List<String> listed(String values) {
        return values.equals(NONE)
                ? List.of()
                : Stream.of(values.split(",")).map(String::strip).toList();
    }
}
