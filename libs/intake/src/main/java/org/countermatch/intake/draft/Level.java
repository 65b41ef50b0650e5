package org.countermatch.intake.draft;

import org.countermatch.core.Words;
import org.jspecify.annotations.Nullable;

/** One value of a column that has few, with its label if the file has one, and how many rows hold it. */
public record Level(String code, @Nullable String label, long rows) {
    /** As a comment shows it. */
    String shown() {
        return code + (label == null ? "" : " = " + label) + " (" + Words.count(rows, "row", "rows") + ")";
    }
}
