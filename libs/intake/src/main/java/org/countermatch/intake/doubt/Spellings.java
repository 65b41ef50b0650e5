package org.countermatch.intake.doubt;

import static java.util.Objects.requireNonNull;

import java.text.Normalizer;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Which spellings are one level of a category that does not declare its levels. Width and spaces make no difference, nor does the
 * letter case of a word. That of a code may, as in the genotypes Aa and aa, and so may punctuation and leading zeros.
 */
public final class Spellings {
    private static final Pattern SHORT_WORD = Pattern.compile("no|ja|si|[mfyn]");
    private static final Pattern ALLELES = Pattern.compile("(?:(\\p{L})\\1)+");
    private static final Pattern WORD = Pattern.compile("\\p{L}{3}");
    private static final Pattern CAPITAL_WITHIN = Pattern.compile("\\p{Ll}\\p{Lu}|\\p{Lu}{2}\\p{Ll}");

    private Spellings() {}

    /**
     * The level of each spelling: a preferred one if there is one, or else the commonest.
     *
     * @param preferred such as the reference, or what is stored. Each of these stays as it is
     */
    public static Map<String, String> levels(Map<String, ? extends Number> counts, Collection<String> preferred) {
        Comparator<String> best = Comparator.<String, Boolean>comparing(preferred::contains)
                .thenComparing(spelling -> Normalizer.isNormalized(spelling, Normalizer.Form.NFKC))
                .thenComparingLong(spelling -> counts.containsKey(spelling)
                        ? requireNonNull(counts.get(spelling)).longValue()
                        : 0)
                .thenComparing(Comparator.naturalOrder());
        Map<String, String> levels = new HashMap<>();
        for (List<String> alike : alike(counts.keySet(), preferred)) {
            for (List<String> same : same(alike)) {
                same.forEach(spelling ->
                        levels.put(spelling, preferred.contains(spelling) ? spelling : Collections.max(same, best)));
            }
        }
        return levels;
    }

    /** The groups of spellings that may be one level, or may not. Those that are all settled already are no longer in doubt. */
    public static List<List<String>> doubts(Collection<String> spellings, Collection<String> settled) {
        return alike(spellings, settled).stream()
                .filter(alike -> same(alike).size() > 1 && !settled.containsAll(alike))
                .toList();
    }

    /** A spelling without its width and spaces. The space in "1 2" stays. */
    public static String tight(String spelling) {
        return Normalizer.normalize(spelling, Normalizer.Form.NFKC)
                .replaceAll("(?<=\\d)\\s+(?=\\d)", "~")
                .replaceAll("\\s", "");
    }

    /** Nor its letter case, punctuation and leading zeros. What carries meaning stays: the marks of ER- and -1, and the break in 1.5. */
    public static String loose(String spelling) {
        return tight(spelling)
                .toLowerCase(Locale.ROOT)
                .replaceAll("^\\p{Pd}|\\p{Pd}$", "\u2212")
                .replaceAll("^0+(?=\\d+$)", "")
                .replaceAll("(?:^|(?<=\\d))[\\p{Pd}_.,/]+(?=\\d)", "~")
                .replaceAll("[\\p{Pd}_.,/'’]", "");
    }

    private static Collection<List<String>> alike(Collection<String> spellings, Collection<String> more) {
        return Stream.concat(spellings.stream(), more.stream())
                .distinct()
                .sorted()
                .collect(Collectors.groupingBy(Spellings::loose, TreeMap::new, Collectors.toList()))
                .values();
    }

    private static Collection<List<String>> same(List<String> alike) {
        boolean words = alike.stream().allMatch(Spellings::isWord);
        return alike.stream()
                .collect(Collectors.groupingBy(
                        spelling -> words ? tight(spelling).toLowerCase(Locale.ROOT) : tight(spelling)))
                .values();
    }

    private static boolean isWord(String spelling) {
        String lower = tight(spelling).toLowerCase(Locale.ROOT);
        return !CAPITAL_WITHIN.matcher(spelling).find()
                && (SHORT_WORD.matcher(lower).matches()
                        || (WORD.matcher(lower).find()
                                && !ALLELES.matcher(lower).matches()));
    }
}
