package org.countermatch.intake.table;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.countermatch.core.Decimals;
import org.countermatch.core.Words;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/** Reads a category's levels from one column, and counts them. Each spelling is worked out once. */
public final class CategoryColumn {
    private static final class Spelling {
        final int level;
        int rows;

        Spelling(int level) {
            this.level = level;
        }
    }

    private final Variable.Category category;
    private final Column column;
    private final DeclaredCodes declared;
    private final Map<Object, Spelling> spellings = new HashMap<>();

    /** By number. A level that is spelt in several ways has several. */
    private final List<String> levels = new ArrayList<>();

    private final Table table;
    private final DeclaredCodes missing;
    private final @Nullable LevelSpellings undeclared;
    private Predicate<Row> own = row -> true;

    /** @param undeclared null if every spelling that the study does not declare is refused, or is a level as it stands */
    CategoryColumn(
            Table table,
            Column column,
            Variable.Category category,
            List<String> missing,
            @Nullable LevelSpellings undeclared) {
        this.table = table;
        this.category = category;
        this.column = column;
        this.undeclared = undeclared;
        this.missing = new DeclaredCodes(table, column, missing);
        String reference = category.reference();
        declared = new DeclaredCodes(
                table,
                column,
                category.levels().isEmpty() && reference != null ? List.of(reference) : category.levels());
    }

    String name() {
        return category.name();
    }

    /** For a column that holds other variables too. */
    public void onlyIn(Predicate<Row> rows) {
        own = rows;
    }

    boolean isUnsettled() {
        return undeclared != null && !undeclared.isSettled();
    }

    /** Returns whether further rows matter. */
    boolean countAhead(Row row) {
        return !own.test(row) || requireNonNull(undeclared).count(row.cell(column));
    }

    void settle() {
        requireNonNull(undeclared)
                .settle(cell -> written(Row.textOf(cell)), doubt -> table.error(0, column.name(), doubt));
    }

    @Nullable
    String read(Row row) {
        double level = readNumber(row);
        return Double.isNaN(level) ? null : level((int) level);
    }

    public String level(int number) {
        return levels.get(number);
    }

    /** The number of the row's {@link #level}, or NaN. */
    public double readNumber(Row row) {
        Object cell = row.cell(column);
        Spelling spelling = spellings.get(cell);
        if (spelling == null) {
            String level = spelt(row);
            if (level == null) {
                return Double.NaN;
            }
            spelling = new Spelling(levels.size());
            levels.add(level);
            spellings.put(cell, spelling);
        }
        spelling.rows++;
        return spelling.level;
    }

    /** The rows of each level so far. */
    Map<String, Integer> counts() {
        Map<String, Integer> counts = new TreeMap<>();
        spellings.values().forEach(spelling -> counts.merge(level(spelling.level), spelling.rows, Integer::sum));
        return counts;
    }

    /** Of a category that declares no levels. Null for a missing value. */
    private @Nullable String written(String cell) {
        String reference = declared.find(cell);
        if (reference == null) {
            return Row.saysMissing(cell) || missing.find(cell) != null ? null : declared.undeclared(cell);
        }
        // Whether AA is the reference aa depends on the column's other levels.
        return reference.equalsIgnoreCase(cell) && !Row.saysMissing(cell) ? cell : reference;
    }

    private @Nullable String spelt(Row row) {
        String cell = row.plain(column);
        if (cell == null) {
            return null;
        }
        if (category.levels().isEmpty()) {
            String spelling = written(cell);
            if (spelling == null || (!Row.saysMissing(cell) && row.text(column) == null)) {
                return null;
            }
            if (undeclared != null && undeclared.awaits(spelling)) {
                table.variables.settleLevels();
            }
            return undeclared == null ? spelling : undeclared.level(spelling);
        }
        String known = declared.find(cell);
        if (known != null || missing.find(cell) != null) {
            return known;
        }
        return row.read(column, text -> {
            Double number = text.matches(".*[.,].*") ? Decimals.parse(text.replace(',', '.')) : null;
            List<String> equal = category.levels().stream()
                    .filter(level -> number != null && number.equals(Decimals.parse(level)))
                    .toList();
            if (equal.size() != 1) {
                String label = declared.label(text);
                throw new CellException((label == null ? "" : "(" + Words.quote(label) + ") ")
                        + "is not one of the levels " + Words.list(category.levels()));
            }
            return equal.get(0);
        });
    }
}
