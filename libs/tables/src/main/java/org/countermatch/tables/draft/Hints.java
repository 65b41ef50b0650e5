package org.countermatch.tables.draft;

import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.countermatch.core.study.FileFormat;
import org.countermatch.core.study.RowLayout;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.SubjectColumn;
import org.countermatch.core.study.Timescale;
import org.jspecify.annotations.Nullable;

/**
 * What the user has settled already. The rest of a draft is judged in its light.
 *
 * @param columns a column's name, or {@link #NONE} where the file has no such column
 */
public record Hints(
        Map<SubjectColumn, String> columns,
        List<String> eventValues,
        @Nullable Timescale timescale,
        @Nullable RowLayout rows,
        FileFormat format) {
    public static final String NONE = "none";
    public static final Hints EMPTY = new Hints(Map.of(), List.of(), null, null, FileFormat.DETECTED);

    /** From options as they were typed, by the names of the study's keys. One that is not given is null. */
    public static Hints of(Function<String, @Nullable String> option, List<String> eventValues) {
        Map<SubjectColumn, String> columns = new EnumMap<>(SubjectColumn.class);
        for (SubjectColumn column : SubjectColumn.values()) {
            Optional.ofNullable(option.apply(column.key())).ifPresent(name -> columns.put(column, name));
        }
        Map<String, @Nullable Object> format = new HashMap<>();
        List.of("dates", "decimal", "encoding", "sheet").forEach(key -> format.put(key, option.apply(key)));
        Map<String, @Nullable Object> keys = new HashMap<>(Map.of("id", "hints", "format", format));
        List.of("timescale", "rows").forEach(key -> keys.put(key, option.apply(key)));
        Study checked = Study.of(keys);
        return new Hints(
                columns,
                eventValues.stream().map(String::strip).distinct().toList(),
                keys.get("timescale") == null ? null : checked.timescale(),
                keys.get("rows") == null ? null : checked.rows(),
                checked.format());
    }
}
