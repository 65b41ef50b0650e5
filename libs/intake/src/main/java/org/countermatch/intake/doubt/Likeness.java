package org.countermatch.intake.doubt;

import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Tells whether a column's name is like one that was expected. */
public final class Likeness {
    /** A slip of one letter in a shorter name makes another name. */
    private static final int SHORTEST_MISSPELT = 5;

    private Likeness() {}

    /** Those that have the name among their words, as "CRP (mg/l)" and hsCRP have crp and "IL-6" has il6, or that misspell it. */
    public static Predicate<String> named(String expected) {
        String wanted = String.join("", words(expected));
        return header -> {
            List<String> words = words(header);
            for (int from = 0; from < words.size(); from++) {
                StringBuilder joined = new StringBuilder();
                for (int to = from; to < words.size() && joined.length() < wanted.length(); to++) {
                    if (wanted.contentEquals(joined.append(words.get(to)))) {
                        return true;
                    }
                }
            }
            return wanted.length() >= SHORTEST_MISSPELT && misspells(header, expected);
        };
    }

    /** Whether two words differ by one letter that is added, left out, changed or swapped with the next. */
    public static boolean misspells(String word, String other) {
        String a = Spellings.loose(word);
        String b = Spellings.loose(other);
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

    private static List<String> words(String name) {
        return Stream.of(name.split("[^\\p{L}\\p{N}]+|(?<=\\p{Ll})(?=\\p{Lu})"))
                .filter(word -> !word.isEmpty())
                .map(word -> word.toLowerCase(Locale.ROOT))
                .toList();
    }
}
