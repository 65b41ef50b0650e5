package org.countermatch.intake.table;

import java.util.Objects;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.countermatch.core.Decimals;
import org.countermatch.core.study.table.FileFormat.DecimalMark;
import org.jspecify.annotations.Nullable;

/**
 * Reads one file's numbers. The first number that shows the decimal mark decides it for the whole file. If none does, as
 * when all look like 1,234, the study's setting decides, or else the custom for the separator where there is one.
 */
public final class NumberSpelling {
    private static final Pattern EITHER = Pattern.compile("[+-]?[1-9]\\d{0,2}[.,]\\d{3}");
    private static final Pattern GROUPS =
            Pattern.compile("[+-]?[1-9]\\d{0,2}([., '’\u00a0\u202f])\\d{3}(?:\\1\\d{3})*+(?:(?!\\1)[.,]\\d*+)?");

    private final Function<Function<String, @Nullable DecimalMark>, @Nullable DecimalMark> survey;
    private final DecimalMark setting;
    private final char separator;
    private @Nullable DecimalMark mark;

    /** The survey gives the first answer that any of the file's numbers gives to a question. */
    public NumberSpelling(
            Function<Function<String, @Nullable DecimalMark>, @Nullable DecimalMark> survey,
            DecimalMark setting,
            char separator) {
        this.survey = survey;
        this.setting = setting;
        this.separator = separator;
    }

    /** What {@link #parse} gives for a short, bare number, which most cells are. NaN for any other cell. */
    double parseBare(String cell) {
        double number = Decimals.parseShort(cell);
        return Double.isNaN(number) || mark == DecimalMark.POINT || cell.indexOf('.') < 0 ? number : Double.NaN;
    }

    /** Whether a point has been found to be the file's decimal mark. */
    boolean takesPoints() {
        return mark == DecimalMark.POINT;
    }

    /** Null if the text is no number in any spelling. */
    public @Nullable Double parse(String cell) {
        String text = cell.replace('\u2212', '-');
        if (text.indexOf('.') < 0 && text.indexOf(',') < 0) {
            return read(text, DecimalMark.POINT);
        }
        DecimalMark decided = mark();
        Double number = decided == DecimalMark.DETECT ? byCustom(text) : read(text, decided);
        if (number == null && shownBy(text) != null) {
            throw new CellException("has another decimal mark than the numbers before it; use one throughout");
        }
        return number;
    }

    private DecimalMark mark() {
        if (mark == null) {
            mark = Objects.requireNonNullElse(survey.apply(NumberSpelling::shownBy), setting);
        }
        return mark;
    }

    private @Nullable Double byCustom(String text) {
        boolean comma = text.indexOf(',') >= 0;
        if (EITHER.matcher(text).matches() && comma != (separator == ';')) {
            throw new CellException(
                    "could be a decimal or a number of thousands; set format.decimal in the study to point or comma");
        }
        return read(text, comma ? DecimalMark.COMMA : DecimalMark.POINT);
    }

    private static @Nullable DecimalMark shownBy(String text) {
        boolean point = read(text.replace('\u2212', '-'), DecimalMark.POINT) != null;
        boolean comma = read(text.replace('\u2212', '-'), DecimalMark.COMMA) != null;
        return point == comma ? null : point ? DecimalMark.POINT : DecimalMark.COMMA;
    }

    private static @Nullable Double read(String text, DecimalMark mark) {
        char decimal = mark == DecimalMark.COMMA ? ',' : '.';
        char other = mark == DecimalMark.COMMA ? '.' : ',';
        Double plain = text.indexOf(other) < 0 ? Decimals.parse(text.replace(decimal, '.')) : null;
        if (plain != null) {
            return plain;
        }
        Matcher grouped = GROUPS.matcher(text);
        if (!grouped.matches() || grouped.group(1).charAt(0) == decimal) {
            return null;
        }
        String digits = text.replace(grouped.group(1), "");
        return digits.indexOf(other) < 0 ? Decimals.parse(digits.replace(decimal, '.')) : null;
    }
}
