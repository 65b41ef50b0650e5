package org.countermatch.formats.xlsx;

import java.math.BigDecimal;
import java.math.MathContext;
import java.time.LocalDate;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.countermatch.core.Decimals;
import org.countermatch.core.Words;
import org.countermatch.formats.grid.Grid.TypedNumber;
import org.countermatch.formats.grid.Grid.Unusable;
import org.jspecify.annotations.Nullable;

/**
 * Makes a grid's cell of what a sheet's cell stores, with the settings that a workbook's sheets share. POI's own formatting gives what a
 * spreadsheet shows, which is rounded, and does not tell a number from a text.
 *
 * @param formats by the number of a cell's style
 * @param uncalculated whether the workbook asks to be calculated when it is opened, as those do that a program wrote
 */
record CellValues(List<NumberFormat> formats, boolean from1904, boolean uncalculated) {
    static final Object NO_RESULT =
            new Unusable("a formula with no saved result; open the workbook in a spreadsheet and save it");

    /** The one error that is no accident: it is how a spreadsheet says that a value is missing. */
    private static final String MISSING = "#N/A";

    private static final Set<String> ERRORS = Set.of(
            "#NULL!",
            "#DIV/0!",
            "#VALUE!",
            "#REF!",
            "#NAME?",
            "#NUM!",
            "#GETTING_DATA",
            "#SPILL!",
            "#CALC!",
            "#FIELD!",
            "#BLOCKED!",
            "#CONNECT!",
            "#BUSY!",
            "#UNKNOWN!",
            "#PYTHON!",
            "#ERROR!");

    private static final Pattern ISO_DATE = Pattern.compile("\\d{4}-\\d\\d-\\d\\d(?:[T Z+-].*)?");
    private static final MathContext KEPT_DIGITS = new MathContext(15);
    private static final int LONGEST_NUMBER = 400;
    private static final double DAY_MILLISECONDS = 86_400_000;
    private static final LocalDate FIRST_DAY = LocalDate.of(1, 1, 1);
    private static final LocalDate LAST_DAY = LocalDate.of(9999, 12, 31);

    /** The type is the cell's attribute t, and the value is null if it has none. */
    Object of(String type, int style, @Nullable String value, boolean formula) {
        boolean text = type.equals("s") || type.equals("str") || type.equals("inlineStr");
        if (value == null || (value.isBlank() && !text)) {
            return formula ? NO_RESULT : type.equals("e") ? new Unusable("a spreadsheet error") : "";
        }
        if (text) {
            return text(value);
        }
        String stored = value.strip();
        return switch (type) {
            case "e" -> stored.equals(MISSING) ? MISSING : error(stored);
            case "b" -> truth(stored);
            case "d" -> ISO_DATE.matcher(stored).matches() ? stored.substring(0, 10) : not("date", stored);
            // A program that cannot calculate writes 0 for every result.
            case "n" ->
                formula && uncalculated && stored.equals("0")
                        ? NO_RESULT
                        : number(stored, style < formats.size() ? formats.get(style) : NumberFormat.GENERAL, formula);
            default -> new Unusable("a cell of the unknown type " + Words.quote(type));
        };
    }

    /** An error that a program has copied as text is an error still. */
    private static Object text(String text) {
        return text.startsWith("#") && ERRORS.contains(text.strip()) ? error(text.strip()) : text;
    }

    private static Object error(String name) {
        return new Unusable("the spreadsheet error " + (ERRORS.contains(name) ? name : Words.quote(name))
                + "; mend the formula, or empty the cell if the value is missing");
    }

    private static Object not(String kind, String stored) {
        return new Unusable(Words.quote(stored) + ", which is stored as a " + kind + " but is none");
    }

    private static Object truth(String stored) {
        return switch (stored) {
            case "1", "true" -> "true";
            case "0", "false" -> "false";
            default -> not("truth value", stored);
        };
    }

    private Object number(String stored, NumberFormat format, boolean formula) {
        double value = parse(stored);
        if (!Double.isFinite(value)) {
            return ERRORS.contains(stored) ? error(stored) : not("number", stored);
        }
        if (format.kind() == NumberFormat.Kind.DATE
                || (format.kind() == NumberFormat.Kind.DATE_OR_TIME && value >= 1)) {
            return date(stored, formula);
        }
        String text = Decimals.format(value);
        boolean whole = value >= 0 && value == Math.rint(value);
        return new TypedNumber(whole ? "0".repeat(Math.max(0, format.digits() - text.length())) + text : text);
    }

    /** Spreadsheets keep 15 digits, and write binary noise after them. */
    private static double parse(String stored) {
        try {
            return stored.length() > LONGEST_NUMBER
                    ? Double.NaN
                    : new BigDecimal(stored).round(KEPT_DIGITS).doubleValue();
        } catch (NumberFormatException | ArithmeticException e) {
            return Double.NaN;
        }
    }

    /** POI's DateUtil has no day before a workbook's first, which {@code daysCountFromTheWorkbooksOwnStart} needs. */
    private Object date(String stored, boolean formula) {
        // Within half a millisecond of midnight is midnight.
        double day = Math.floor(new BigDecimal(stored).doubleValue() + 0.5 / DAY_MILLISECONDS);
        if (day == 0 && (formula || !from1904)) {
            return new Unusable("day 0, which is a time of day alone or a formula's copy of an empty cell;"
                    + " give the date, or empty the cell");
        }
        // From day 61 on, the 1900 system has counted a 29 February 1900, which never was.
        LocalDate dayZero = from1904 ? LocalDate.of(1904, 1, 1) : LocalDate.of(1899, 12, day < 61 ? 31 : 30);
        double epochDay = dayZero.toEpochDay() + day;
        return epochDay < FIRST_DAY.toEpochDay() || epochDay > LAST_DAY.toEpochDay()
                ? new Unusable(Words.quote(stored) + ", which has a date's format but is no date; change the format")
                : LocalDate.ofEpochDay((long) epochDay).toString();
    }
}
