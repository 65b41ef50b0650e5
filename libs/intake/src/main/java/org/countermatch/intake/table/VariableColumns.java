package org.countermatch.intake.table;

import static java.util.Objects.requireNonNull;

import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import org.countermatch.core.Words;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.variable.BelowDetection;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/** The columns of one table that hold a study's variables, each read by its variable's rules. */
public final class VariableColumns {
    private static final int WARNINGS_PER_CATEGORY = 100;

    /** By variable. */
    final Map<String, BelowDetection> detection;

    /** By variable, how many of its values were below a limit. */
    final Map<String, Integer> belowDetection = new TreeMap<>();

    private final Table table;
    private final @Nullable Study study;
    private final boolean exported;
    private final IdentityHashMap<Variable, NumberColumn> numberColumns = new IdentityHashMap<>();
    private final IdentityHashMap<Variable.Category, CategoryColumn> categories = new IdentityHashMap<>();
    private Map<String, Set<String>> storedLevels = Map.of();

    /** @param exported whether the table is a live study's export, whose values were settled when they were stored */
    VariableColumns(Table table, @Nullable Study study, boolean exported) {
        this.table = table;
        this.study = study;
        this.exported = exported;
        detection = study == null ? Map.of() : study.belowDetection();
    }

    /** Gives the levels that the study's people have already, by variable. Other spellings of those are read as them. */
    public void knowLevels(Map<String, Set<String>> levels) {
        storedLevels = levels;
    }

    public CategoryColumn category(Column column, Variable.Category category) {
        CategoryColumn known = categories.get(category);
        if (known == null) {
            known = new CategoryColumn(
                    table,
                    column,
                    category,
                    Objects.requireNonNullElse(missing(category), List.of()),
                    category.levels().isEmpty() && !exported
                            ? new LevelSpellings(category, storedLevels.getOrDefault(category.name(), Set.of()))
                            : null);
            categories.put(category, known);
        }
        return known;
    }

    /** Settles the spellings of every category so far, in one pass. */
    void settleLevels() {
        List<CategoryColumn> open =
                categories.values().stream().filter(CategoryColumn::isUnsettled).toList();
        table.lookAhead(row -> {
            boolean more = false;
            for (CategoryColumn column : open) {
                more |= column.countAhead(row);
            }
            return more;
        });
        open.stream().sorted(Comparator.comparing(CategoryColumn::name)).forEach(CategoryColumn::settle);
    }

    public NumberColumn number(Column column, Variable variable) {
        NumberColumn known = numberColumns.get(variable);
        if (known == null) {
            known = new NumberColumn(table, column, variable, missing(variable));
            numberColumns.put(variable, known);
        }
        return known;
    }

    /** Null if the study does not say. */
    private @Nullable List<String> missing(Variable variable) {
        return study == null || exported
                ? List.of()
                : MissingValues.listed(study, variable).orElse(null);
    }

    /** Follows the last row. */
    public void warnOfLevels(Study study) {
        categories.keySet().stream()
                .sorted(Comparator.comparing(Variable::name))
                .forEach(category -> {
                    Map<String, Integer> counts =
                            requireNonNull(categories.get(category)).counts();
                    List<String> found =
                            study.hasDesign() ? LevelWarnings.stray(category, counts, study.design()) : List.of();
                    found.stream().limit(WARNINGS_PER_CATEGORY).forEach(table::warn);
                    if (found.size() > WARNINGS_PER_CATEGORY) {
                        table.warn(category.name() + " has "
                                + Words.count(
                                        found.size() - WARNINGS_PER_CATEGORY, "more such level.", "more such levels."));
                    }
                });
    }

    void warnOfDetection() {
        belowDetection.forEach((variable, count) -> table.warn(Words.count(count, "value", "values") + " of " + variable
                + " below a detection limit went by its rule, belowDetection: "
                + Words.camelCase(requireNonNull(detection.get(variable))) + "."));
    }
}
