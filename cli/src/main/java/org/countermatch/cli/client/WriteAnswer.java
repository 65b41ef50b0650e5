package org.countermatch.cli.client;

import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.countermatch.cli.text.SummaryText;
import org.countermatch.core.Words;
import org.jspecify.annotations.Nullable;

/**
 * The gateway's answer to a write. Each route fills the parts that it has.
 *
 * @param summary null for results by code, whose sender is told nothing of the study
 * @param slips the kinds of slip that the write looks like
 */
public record WriteAnswer(
        long revision,
        boolean dryRun,
        long rows,
        @Nullable String summary,
        @Nullable Records records,
        @JsonSetter(nulls = Nulls.AS_EMPTY) Map<String, Long> changes,
        @JsonSetter(nulls = Nulls.AS_EMPTY) List<String> ignoredColumns,
        @JsonSetter(nulls = Nulls.AS_EMPTY) List<String> slips,
        @JsonSetter(nulls = Nulls.AS_EMPTY) List<String> warnings) {
    /** The rows of a table of records. */
    public record Records(long kept, long dropped) {}

    /** What became of a table. */
    String text() {
        return outcome() + (ignoredColumns.isEmpty() ? "" : " " + SummaryText.ignored(ignoredColumns));
    }

    private String outcome() {
        String done = (dryRun
                        ? (slips.isEmpty() ? "No problems in " : "No errors in ")
                        : records != null ? "Read " : "Stored ")
                + Words.count(rows, "row", "rows");
        if (summary == null) {
            return done + ".";
        }
        return done + ": "
                + (records == null
                        ? ""
                        : String.format(
                                Locale.ROOT,
                                "%,d kept, and %,d dropped since no code list matches them; ",
                                records.kept(),
                                records.dropped()))
                + summary + ". The study is at revision " + revision + ".";
    }
}
