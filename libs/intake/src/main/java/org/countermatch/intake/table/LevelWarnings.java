package org.countermatch.intake.table;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.countermatch.core.Words;
import org.countermatch.core.study.design.Design;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.intake.doubt.Likeness;

/** Finds the levels of a category that are probably slips. A category that declares its levels refuses those instead. */
public final class LevelWarnings {
    /** With more levels than this, as in matching on family, a rare one is no surprise. */
    private static final int FEW_LEVELS = 20;

    private static final int MOST_COMPARED = 200;
    private static final int RARE_ROWS = 3;
    private static final int RARE_ONE_IN = 20;
    private static final int MISSPELT_ONE_IN = 5;

    private LevelWarnings() {}

    /** Of the levels that one table has, with their counts of rows, for a category that the design draws by. */
    static List<String> stray(Variable.Category category, Map<String, Integer> counts, Design design) {
        if (!drawsBy(design, category) || counts.size() > MOST_COMPARED) {
            return List.of();
        }
        long total = counts.values().stream().mapToLong(Integer::longValue).sum();
        List<String> warnings = new ArrayList<>();
        counts.forEach((level, rows) -> {
            String meant = counts.entrySet().stream()
                    .filter(other -> other.getValue() >= (long) MISSPELT_ONE_IN * rows
                            && Likeness.misspells(level, other.getKey()))
                    .map(Map.Entry::getKey)
                    .findFirst()
                    .orElse(null);
            if (meant != null
                    || (counts.size() <= FEW_LEVELS && rows <= RARE_ROWS && total >= (long) RARE_ONE_IN * rows)) {
                warnings.add(category.name() + " has the level " + Words.quote(level) + " in only "
                        + Words.count(rows, "row", "rows") + (meant == null ? "" : ", beside " + Words.quote(meant))
                        + ". "
                        + effect(design, category));
            }
        });
        return warnings;
    }

    /** Of the levels that an upload adds to those of a study's people. */
    public static List<String> added(
            Variable.Category category, Set<String> known, Map<String, Integer> added, Design design) {
        if (known.isEmpty() || added.isEmpty() || !drawsBy(design, category)) {
            return List.of();
        }
        List<String> shown = added.entrySet().stream()
                .map(level ->
                        Words.quote(level.getKey()) + " (" + Words.count(level.getValue(), "person", "people") + ")")
                .toList();
        return List.of(category.name() + (shown.size() == 1 ? " has the new level " : " has the new levels ")
                + Words.list(shown) + ". " + effect(design, category));
    }

    /** Whether a new level is a surprise among those that are known. */
    public static boolean few(Set<String> known) {
        return known.size() <= FEW_LEVELS;
    }

    /** Whether a new level looks like a known one. */
    public static boolean misspelt(Set<String> added, Set<String> known) {
        return added.stream().anyMatch(level -> known.stream().anyMatch(other -> Likeness.misspells(level, other)));
    }

    private static boolean drawsBy(Design design, Variable.Category category) {
        return category.levels().isEmpty()
                && !category.equals(design.base())
                && (design.match().contains(category)
                        || category.equals(design.scheme().by()));
    }

    private static String effect(Design design, Variable.Category category) {
        return (design.match().contains(category)
                        ? "The design matches on each level"
                        : "The design makes each level a stratum, which joins every set")
                + ". If that is a mistake, correct it; if not, declare the levels.";
    }
}
