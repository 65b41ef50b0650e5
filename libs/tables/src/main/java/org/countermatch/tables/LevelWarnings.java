package org.countermatch.tables;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.countermatch.core.Words;
import org.countermatch.core.study.Design;
import org.countermatch.core.study.Variable;

/** Finds the levels of a category that are probably slips. A category that declares its levels refuses those instead. */
public final class LevelWarnings {
    /** With more levels than this, as in matching on family, a rare one is no surprise. */
    private static final int FEW_LEVELS = 20;

    private static final int MOST_COMPARED = 200;
    private static final int RARE_ROWS = 3;
    private static final int RARE_ONE_IN = 20;
    private static final int MISSPELT_ONE_IN = 5;

    private LevelWarnings() {}

    /** Of the levels that one table has, with their counts of rows. */
    static List<String> alike(Variable.Category category, Map<String, Integer> counts) {
        List<String> warnings = new ArrayList<>();
        Map<String, String> first = new HashMap<>();
        counts.forEach((level, rows) -> {
            String other = first.putIfAbsent(key(level), level);
            if (other != null && category.levels().isEmpty()) {
                warnings.add(category.name() + " has both " + Words.quote(other) + " and " + Words.quote(level)
                        + ", which count as two levels, in " + counts.get(other) + " and "
                        + Words.count(rows, "row", "rows")
                        + ". Correct the file, or declare the levels.");
            }
        });
        return warnings;
    }

    /** The same, for a category that the design draws by. */
    static List<String> stray(Variable.Category category, Map<String, Integer> counts, Design design) {
        if (!drawsBy(design, category) || counts.size() > MOST_COMPARED) {
            return List.of();
        }
        long total = counts.values().stream().mapToLong(Integer::longValue).sum();
        List<String> warnings = new ArrayList<>();
        counts.forEach((level, rows) -> {
            String meant = counts.entrySet().stream()
                    .filter(other ->
                            other.getValue() >= (long) MISSPELT_ONE_IN * rows && misspells(level, other.getKey()))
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
        Map<String, String> byKey = new HashMap<>();
        known.forEach(level -> byKey.put(key(level), level));
        List<String> warnings = new ArrayList<>();
        List<String> others = new ArrayList<>();
        added.forEach((level, people) -> {
            String shown = Words.quote(level) + " (" + Words.count(people, "person", "people") + ")";
            String twin = byKey.get(key(level));
            if (twin == null) {
                others.add(shown);
            } else if (warnings.size() < FEW_LEVELS) {
                warnings.add(category.name() + " has the new level " + shown + " beside " + Words.quote(twin)
                        + ". They count as two levels. Send those people again, corrected.");
            }
        });
        if (!known.isEmpty() && !others.isEmpty() && drawsBy(design, category)) {
            warnings.add(category.name() + (others.size() == 1 ? " has the new level " : " has the new levels ")
                    + Words.list(others) + ". " + effect(design, category));
        }
        return warnings;
    }

    /**
     * A level without its letter case, width, spaces and punctuation. What carries meaning stays: the marks of ER- and
     * -1, and the break in 1.5.
     */
    static String key(String level) {
        return Normalizer.normalize(level, Normalizer.Form.NFKC)
                .toLowerCase(Locale.ROOT)
                .replaceAll("^\\p{Pd}|\\p{Pd}$", "\u2212")
                .replaceAll("(?<=\\d)[\\p{P}\\s]+(?=\\d)", "~")
                .replaceAll("[\\p{P}\\s]", "");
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
                + ". If that is a slip, correct it; if not, declare the levels.";
    }

    /** Whether two words differ by one letter that is added, left out, changed or swapped with the next. */
    private static boolean misspells(String level, String other) {
        String a = key(level);
        String b = key(other);
        int start = 0;
        int end = 0;
        int shorter = Math.min(a.length(), b.length());
        while (start < shorter && a.charAt(start) == b.charAt(start)) {
            start++;
        }
        while (end < shorter - start && a.charAt(a.length() - 1 - end) == b.charAt(b.length() - 1 - end)) {
            end++;
        }
        String x = a.substring(start, a.length() - end);
        String y = b.substring(start, b.length() - end);
        return shorter >= 3
                && (x + y).matches("\\p{L}+")
                && (Math.max(x.length(), y.length()) == 1
                        || (x.length() == 2 && y.equals("" + x.charAt(1) + x.charAt(0))));
    }
}
