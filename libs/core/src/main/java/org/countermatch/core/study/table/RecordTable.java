package org.countermatch.core.study.table;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.core.document.Section;

/**
 * An entry of {@code recordTables}: a table of records that has headers of its own. A * in the name of the code stands for any suffix, and
 * in the other names for the same one.
 *
 * @param headers by the standard name of a column, the table's own, where the entry gives one
 * @param system that of the records which state none; or empty
 */
public record RecordTable(Map<String, String> headers, String system) {
    public static final RecordTable STANDARD = new RecordTable(Map.of(), "");

    private static final List<String> COLUMNS = List.of(
            "id",
            "date",
            "code",
            "end",
            "value",
            "unit",
            "status",
            "system",
            "key",
            "deleted",
            "histology",
            "behaviour");

    public static List<RecordTable> readAll(Section study) {
        List<RecordTable> tables = new ArrayList<>();
        study.textsAndSections(
                "recordTables",
                text -> {
                    throw study.error(
                            "recordTables", "must list mappings, such as {id: patid, date: obsdate, code: medcodeid}");
                },
                section -> tables.add(read(section)));
        return List.copyOf(tables);
    }

    private static RecordTable read(Section section) {
        Map<String, String> headers = new LinkedHashMap<>();
        COLUMNS.stream().filter(section::has).forEach(column -> headers.put(column, section.text(column)));
        headers.forEach((column, header) -> {
            if (header.indexOf('*') != header.lastIndexOf('*')
                    || (header.contains("*")
                            && !headers.getOrDefault("code", "").contains("*"))) {
                throw section.error(column, "can have one *, and only if the code has one too");
            }
        });
        return new RecordTable(headers, Objects.requireNonNullElse(section.optionalText("is"), ""));
    }

    public String header(String column) {
        return headers.getOrDefault(column, column);
    }

    /** One entry for each record that a row of a table holds. Empty unless the table has its code column. */
    public List<RecordTable> in(List<String> names) {
        String[] around = header("code").split("\\*", -1);
        Pattern code = Pattern.compile(
                Stream.of(around).map(Pattern::quote).collect(Collectors.joining("(.*)")),
                Pattern.CASE_INSENSITIVE | Pattern.UNICODE_CASE);
        return names.stream()
                .map(code::matcher)
                .filter(Matcher::matches)
                .map(found -> around.length == 1 ? this : withSuffix(found.group(1)))
                .toList();
    }

    private RecordTable withSuffix(String suffix) {
        Map<String, String> own = new LinkedHashMap<>(headers);
        own.replaceAll((column, header) -> header.replace("*", suffix));
        return new RecordTable(own, system);
    }
}
