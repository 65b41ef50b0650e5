package org.countermatch.intake.table;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.countermatch.core.Words;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.intake.doubt.Spellings;
import org.jspecify.annotations.Nullable;

/** How one column spells the levels of a category that declares none. It takes a pass over the whole column, so that row order has no say. */
final class LevelSpellings {
    /** More than a study can declare. So many are names, such as families', and are taken as they are written, like ids. */
    private static final int MOST = 1000;

    private final Variable.Category category;
    private final Set<String> stored;
    private final Map<Object, long[]> cells = new HashMap<>();
    private @Nullable Map<String, String> levels;

    /** @param stored the levels that the study's people have already */
    LevelSpellings(Variable.Category category, Set<String> stored) {
        this.category = category;
        this.stored = stored;
    }

    /** Whether the column has to be counted before this spelling's level is known. A whole number is its own. */
    boolean awaits(String spelling) {
        return levels == null && !(isWhole(spelling) && stored.stream().allMatch(LevelSpellings::isWhole));
    }

    boolean isSettled() {
        return levels != null;
    }

    /** Returns whether further cells matter. */
    boolean count(Object cell) {
        if (cells.size() <= MOST) {
            cells.computeIfAbsent(cell, absent -> new long[1])[0]++;
        }
        return cells.size() <= MOST;
    }

    /**
     * Follows the last cell.
     *
     * @param spelling that of a cell; null if it is missing
     */
    void settle(Function<Object, @Nullable String> spelling, Consumer<String> refuse) {
        Map<String, Long> counts = new HashMap<>();
        if (cells.size() <= MOST) {
            cells.forEach((cell, rows) -> Optional.ofNullable(spelling.apply(cell))
                    .ifPresent(text -> counts.merge(text, rows[0], Long::sum)));
        }
        Set<String> preferred = new HashSet<>(stored);
        Optional.ofNullable(category.reference()).ifPresent(preferred::add);
        Map<String, String> found = Spellings.levels(counts, preferred);
        for (List<String> alike : Spellings.doubts(counts.keySet(), preferred)) {
            if (isReferenceInOtherCase(alike, counts.keySet())) {
                alike.forEach(each -> found.put(each, requireNonNull(category.reference())));
            } else {
                refuse.accept(category.name() + " has the levels "
                        + Words.list(alike.stream().map(Words::quote).toList())
                        + ", which may or may not be one. If they differ, list all under variables." + category.name()
                        + ".levels in the study; if not, spell them alike");
            }
        }
        levels = found;
    }

    String level(String spelling) {
        return levels == null ? spelling : levels.getOrDefault(spelling, spelling);
    }

    /** The study says "a" and the file only ever "A". With a pair of letters, the file may just lack the reference's genotype. */
    private boolean isReferenceInOtherCase(List<String> alike, Set<String> written) {
        String reference = category.reference();
        return reference != null
                && alike.size() == 2
                && !written.contains(reference)
                && !reference.matches("(?i)(?:(.)\\1)+")
                && alike.contains(reference)
                && alike.stream().allMatch(reference::equalsIgnoreCase);
    }

    private static boolean isWhole(String spelling) {
        return spelling.matches("0|[1-9]\\d*");
    }
}
