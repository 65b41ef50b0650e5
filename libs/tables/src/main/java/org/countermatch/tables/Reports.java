package org.countermatch.tables;

import java.util.List;
import org.countermatch.core.InputError;
import org.countermatch.core.cohort.Amendment;
import org.jspecify.annotations.Nullable;

/**
 * What one table says about people.
 *
 * @param source what messages call the table
 * @param rows how many rows of data it had
 */
public record Reports(
        String source, long rows, List<Report> reports, List<String> ignoredColumns, List<String> warnings) {

    /** An amendment, and the first row that it came from. */
    public record Report(long row, Amendment amendment) {}

    /** Amendments that no file stands behind. */
    public static Reports of(String source, List<? extends Amendment> amendments) {
        return new Reports(
                source,
                amendments.size(),
                amendments.stream().map(each -> new Report(0, each)).toList(),
                List.of(),
                List.of());
    }

    public InputError errorAt(Report report, @Nullable String column, String message) {
        return new InputError(source, report.row() == 0 ? null : report.row(), column, message);
    }
}
