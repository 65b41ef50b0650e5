package org.countermatch.tables;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.countermatch.core.Decimals;
import org.countermatch.core.Words;
import org.countermatch.core.study.Variable;
import org.jspecify.annotations.Nullable;

/** Reads a category's levels from one column, and counts them. Each spelling is worked out once. */
final class CategoryColumn {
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

    CategoryColumn(Table table, Column column, Variable.Category category) {
        this.category = category;
        this.column = column;
        String reference = category.reference();
        declared = new DeclaredCodes(
                column.name(),
                table.labels(column),
                category.levels().isEmpty() && reference != null ? List.of(reference) : category.levels(),
                table::warn);
    }

    @Nullable
    String read(Row row) {
        double level = readNumber(row);
        return Double.isNaN(level) ? null : level((int) level);
    }

    String level(int number) {
        return levels.get(number);
    }

    /** The number of the row's {@link #level}, or NaN. */
    double readNumber(Row row) {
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

    private @Nullable String spelt(Row row) {
        String cell = row.plain(column);
        String known = cell == null ? null : declared.find(cell);
        if (cell == null || known != null) {
            return known;
        }
        return row.read(column, text -> {
            if (category.levels().isEmpty()) {
                return Row.checked(declared.undeclared(text));
            }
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
