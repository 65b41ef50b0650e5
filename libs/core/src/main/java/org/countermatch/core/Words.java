package org.countermatch.core;

import java.util.Collection;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Wording that messages share. */
public final class Words {
    private static final int LONGEST_QUOTE = 60;
    private static final int LONGEST_LIST = 20;

    private Words() {}

    /** A user's text, cut short and made safe to print. */
    public static String quote(String text) {
        String shown = text.length() > LONGEST_QUOTE ? text.substring(0, LONGEST_QUOTE) + "..." : text;
        return '"' + shown.replaceAll("\\p{Cc}", "?") + '"';
    }

    public static String list(Collection<String> items) {
        return items.stream().limit(LONGEST_LIST).collect(Collectors.joining(", "))
                + (items.size() > LONGEST_LIST ? ", ..." : "");
    }

    /** The number with the words that agree with it: "1 set has", "2 sets have". */
    public static String count(long number, String one, String many) {
        return String.format(Locale.ROOT, "%,d %s", number, number == 1 ? one : many);
    }

    /** A name from JSON as people write it: casesNeeded is "cases needed". */
    public static String spaced(String camelCase) {
        return camelCase.replaceAll("(?=\\p{Upper})", " ").toLowerCase(Locale.ROOT);
    }

    /** An enum constant as files and JSON spell it: SINCE_ENTRY is sinceEntry. */
    public static String camelCase(Enum<?> constant) {
        return Pattern.compile("_(.)")
                .matcher(constant.name().toLowerCase(Locale.ROOT))
                .replaceAll(match -> match.group(1).toUpperCase(Locale.ROOT));
    }
}
