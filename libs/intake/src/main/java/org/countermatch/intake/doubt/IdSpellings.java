package org.countermatch.intake.doubt;

import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.countermatch.core.Words;

/** Explains an id that matches nobody because some program took it for a number. Ids are text, and are never joined on a guess. */
public final class IdSpellings {
    private static final Pattern REWRITTEN = Pattern.compile("\\d{1,20}[.,]0+|\\d(?:[.,]\\d{1,20})?[eE]\\+[01]\\d");
    private static final Pattern DIGITS = Pattern.compile("\\d{1,20}");
    private static final int LONGEST_PADDED = 12;

    private IdSpellings() {}

    /** Whether an id is a whole number in a spelling that nobody gives to one, such as 1e+05 or 99851.0. */
    public static boolean isRewritten(String id) {
        return !id.isEmpty()
                && Character.isDigit(id.charAt(0))
                && REWRITTEN.matcher(id).matches();
    }

    /** The other ways in which programs write the same number, or the same letters. */
    public static List<String> others(String id) {
        if (!isRewritten(id) && !DIGITS.matcher(id).matches()) {
            return Stream.of(id.toUpperCase(Locale.ROOT), id.toLowerCase(Locale.ROOT))
                    .filter(other -> !other.equals(id))
                    .distinct()
                    .toList();
        }
        BigDecimal number = new BigDecimal(id.replace(',', '.')).stripTrailingZeros();
        String plain = number.toPlainString();
        return Stream.concat(
                        Stream.of(
                                plain,
                                plain + ".0",
                                String.format(Locale.ROOT, "%." + (number.precision() - 1) + "e", number)),
                        Stream.iterate(
                                "0" + plain, padded -> padded.length() <= LONGEST_PADDED, padded -> "0" + padded))
                .filter(other -> !other.equals(id))
                .toList();
    }

    /** Why rows for an id that matches nobody cannot just be set aside: it is a known one in another spelling, or has lost digits. */
    public static Optional<String> refusal(String unmatched, Predicate<String> known) {
        return others(unmatched).stream().anyMatch(known)
                        || (isRewritten(unmatched) && unmatched.matches(".*[eE]\\+1\\d"))
                ? Optional.of("id " + Words.quote(unmatched) + " is not in the cohort, so its rows would be lost."
                        + cause(List.of(unmatched), known))
                : Optional.empty();
    }

    /** A sentence that names the cause for the first of these ids that shows it, after a space; otherwise empty. */
    public static String cause(Iterable<String> unmatched, Predicate<String> known) {
        for (String id : unmatched) {
            String twin = others(id).stream().filter(known).findFirst().orElse(null);
            if (twin != null && twin.equalsIgnoreCase(id)) {
                return " " + Words.quote(id) + " and the known id " + Words.quote(twin)
                        + " differ only in letter case. Spell the ids alike.";
            }
            if (twin != null || isRewritten(id)) {
                return " " + Words.quote(id)
                        + (twin == null ? " is" : " and the known id " + Words.quote(twin) + " are")
                        + " an id that a program wrote as a number, in scientific notation, with a decimal point or"
                        + " without its leading zeros. Save the ids as text.";
            }
        }
        return "";
    }
}
