package org.countermatch.intake.draft;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The verdict on one key: a column, no column, or open.
 *
 * @param why null unless it is open
 */
record Choice(
        @Nullable ColumnSurvey column,
        List<ColumnSurvey> candidates,
        @Nullable String why) {
    static final Choice NONE = new Choice(null, List.of(), null);

    static Choice of(ColumnSurvey column) {
        return new Choice(column, List.of(column), null);
    }

    static Choice open(String why, List<ColumnSurvey> candidates) {
        return new Choice(null, candidates.stream().distinct().toList(), why);
    }

    boolean isOpen() {
        return why != null;
    }

    List<String> names() {
        return candidates.stream().map(ColumnSurvey::name).toList();
    }
}
