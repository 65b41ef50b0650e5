package org.countermatch.intake.table;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.countermatch.core.Words;
import org.countermatch.core.study.table.FileFormat;
import org.countermatch.io.Text;

/** Refuses a table in which a column that nobody asked for is plainly meant to count, unless {@code format.ignoredColumns} lists it. */
final class UnusedColumns {
    private record Absent(String name, Predicate<String> like, String remedy) {}

    private final Table table;
    private final Set<String> ignored;
    private final Map<String, Absent> absent = new LinkedHashMap<>();

    UnusedColumns(Table table, FileFormat format) {
        this.table = table;
        ignored = format.ignoredColumns().stream().map(Text::fold).collect(Collectors.toSet());
    }

    void expect(String name, Predicate<String> like, String remedy) {
        absent.putIfAbsent(name, new Absent(name, like, remedy));
    }

    boolean isIgnored(String name) {
        return ignored.contains(Text.fold(name));
    }

    /** Follows the reader's last question about the header. */
    void check(long headerRow) {
        for (Absent expected : absent.values()) {
            List<String> alike = table.ignoredColumns().stream()
                    .filter(name -> !isIgnored(name))
                    .filter(expected.like())
                    .toList();
            if (!alike.isEmpty()) {
                String listed = Words.list(alike.stream().map(Words::quote).toList());
                table.error(
                        headerRow,
                        alike.get(0),
                        "there is no column " + Words.quote(expected.name()) + ", and " + listed
                                + " would be ignored. If " + (alike.size() == 1 ? "that" : "one of those") + " is it, "
                                + expected.remedy()
                                + "; if not, set format.ignoredColumns: [" + listed + "] in the study");
            }
        }
    }
}
