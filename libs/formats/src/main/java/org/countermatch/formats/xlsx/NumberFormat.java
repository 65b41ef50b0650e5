package org.countermatch.formats.xlsx;

import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * What a cell's format says about its number. A time of day or a duration is a plain number of days. POI's DateUtil takes those for
 * dates, and does not know the East Asian and Thai date formats that {@code WorkbookTest} lists.
 *
 * @param digits the least number of digits that it shows of a whole number, as for the id 007
 */
record NumberFormat(Kind kind, int digits) {
    static final NumberFormat GENERAL = new NumberFormat(Kind.NUMBER, 0);

    /** Quoted and escaped text, padding, colours, conditions and locales; but not [h], which counts hours. */
    private static final Pattern LITERALS =
            Pattern.compile("\"[^\"]*+\"|[\\\\_*].|\\[(?![hms]++])[^]\\[]*+]|general|am/pm|a/p|(?<=s)]?[.,]0++");

    private static final Pattern DIGITS = Pattern.compile("[0#?]");
    /** Besides y, e is the year of an era and b the Buddhist year. */
    private static final Pattern DAY_OR_YEAR = Pattern.compile("[dyeb]|mmm");

    private static final Pattern CLOCK = Pattern.compile("[hs\\[]");

    enum Kind {
        NUMBER,
        DATE,
        /** A date in Japanese or Korean, and a time of day in Chinese. The file does not say which language it is in. */
        DATE_OR_TIME
    }

    /** The formats that a file names by number alone, from ECMA-376 part 1, 18.8.30. */
    static NumberFormat builtIn(int id) {
        return switch (id) {
            case 14, 15, 16, 17, 22, 27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58, 71, 72, 73, 74, 77, 81 ->
                new NumberFormat(Kind.DATE, 0);
            case 34, 35, 52, 53, 55, 56 -> new NumberFormat(Kind.DATE_OR_TIME, 0);
            default -> GENERAL;
        };
    }

    static NumberFormat of(String code) {
        String codes = LITERALS.matcher(code.toLowerCase(Locale.ROOT)).replaceAll("");
        return Stream.of(codes.split(";", -1)).anyMatch(NumberFormat::showsDate)
                ? new NumberFormat(Kind.DATE, 0)
                : new NumberFormat(Kind.NUMBER, code.matches("0{2,40}") ? code.length() : 0);
    }

    /** An m is the month, unless it goes with hours or seconds. */
    private static boolean showsDate(String section) {
        boolean month = section.contains("m") && !CLOCK.matcher(section).find();
        return !DIGITS.matcher(section).find()
                && (month || DAY_OR_YEAR.matcher(section).find());
    }
}
