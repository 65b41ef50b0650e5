package org.countermatch.intake.draft;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.countermatch.core.Words;
import org.jspecify.annotations.Nullable;

/**
 * A column that could be a variable.
 *
 * @param leftOut why the draft does not declare it; null if it does
 */
record Covariate(ColumnSurvey column, String name, @Nullable String leftOut) {
    private static final int MOST_NUMERIC_LEVELS = 5;

    /** A level with fewer rows may be a slip, and can hardly have a coefficient. */
    private static final int RARE = 3;

    /** False for dates, for constants, and for free text such as names, which should not be stored. */
    static boolean possible(ColumnSurvey column) {
        return column.distinct() > 1
                && !column.header.namesId()
                && (column.isNumber() || column.levels().stream().anyMatch(level -> level.rows() > 1));
    }

    boolean isCategory() {
        List<Level> levels = column.levels();
        return !levels.isEmpty()
                && (!column.isNumber()
                        || column.header.namesGroup()
                        || (levels.size() <= MOST_NUMERIC_LEVELS
                                && levels.stream().anyMatch(level -> level.rows() > 1))
                        || levels.stream().allMatch(level -> level.label() != null));
    }

    int coefficients() {
        return isCategory() ? column.distinct() - 1 : 1;
    }

    List<Level> rareLevels() {
        return isCategory()
                ? column.levels().stream().filter(level -> level.rows() < RARE).toList()
                : List.of();
    }

    /** Why a first model should do without it; null if there is no reason. */
    @Nullable
    String unfit() {
        if (!column.complete()) {
            return "missing in " + Words.count(column.missing(), "row", "rows");
        }
        if (column.stray() != null) {
            return "not all numbers";
        }
        return rareLevels().isEmpty()
                ? null
                : "few rows have "
                        + Words.list(rareLevels().stream().map(Level::code).toList());
    }

    Map<String, Object> definition() {
        Map<String, Object> definition = new LinkedHashMap<>();
        definition.put("type", isCategory() ? "category" : "number");
        if (!name.equals(column.name())) {
            definition.put("column", column.name());
        }
        if (isCategory()) {
            definition.put("levels", column.levels().stream().map(Level::code).toList());
        }
        return definition;
    }
}
