package org.countermatch.intake.table;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.Month;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.countermatch.core.study.table.FileFormat.DateOrder;
import org.jspecify.annotations.Nullable;

/**
 * Reads one file's dates. A time of day is dropped, since risk sets count whole days. For 03/04/2020 the study's setting
 * decides, or else the first date in the file with a day above 12.
 */
public final class DateSpelling {
    static final int COMPACT_LENGTH = 8;

    private static final String TIME_OF_DAY =
            "(?:(?:T|,? +|:)\\d{1,2}:\\d\\d(?::\\d\\d(?:[.,]\\d+)?)? ?(?:[AaPp][Mm])? ?(?:Z|UTC|[+-]\\d\\d(?::?\\d\\d)?)?)?";
    private static final String WEEKDAY = "(?:\\p{Alpha}{3,9},? )?";
    private static final Pattern YEAR_FIRST = Pattern.compile("(\\d{4})[-/.](\\d{1,2})[-/.](\\d{1,2})" + TIME_OF_DAY);
    private static final Pattern YEAR_LAST =
            Pattern.compile("(\\d{1,2})([-/.]) ?(\\d{1,2})\\2 ?(\\d{4}|\\d\\d)" + TIME_OF_DAY);
    private static final Pattern DAY_AND_NAME = Pattern.compile(WEEKDAY
            + "(?<day>\\d{1,2})(?:st|nd|rd|th|\\.)?[-/ ]?(?<month>\\p{Alpha}{3,9})[.,]?[-/ ]?(?<year>\\d{4}|\\d\\d)"
            + TIME_OF_DAY);
    private static final Pattern NAME_AND_DAY = Pattern.compile(
            WEEKDAY + "(?<month>\\p{Alpha}{3,9})\\.?[-/ ](?<day>\\d{1,2})(?:st|nd|rd|th)?,?[-/ ](?<year>\\d{4}|\\d\\d)"
                    + TIME_OF_DAY);
    private static final Pattern COMPACT =
            Pattern.compile("((?:18|19|20|21)\\d\\d)(0[1-9]|1[0-2])(0[1-9]|[12]\\d|3[01])");

    private final Function<Function<String, @Nullable DateOrder>, @Nullable DateOrder> survey;
    private final DateOrder setting;
    private @Nullable DateOrder order;

    /** The survey gives the first answer that any of the file's times gives to a question. */
    public DateSpelling(
            Function<Function<String, @Nullable DateOrder>, @Nullable DateOrder> survey, DateOrder setting) {
        this.survey = survey;
        this.setting = setting;
    }

    /** Whether the text has the shape of 20200131, which is a date only if no time in the file is another number. */
    public static boolean isCompact(String text) {
        return text.length() == COMPACT_LENGTH && COMPACT.matcher(text).matches();
    }

    /** Whether the text has the shape of 2020-01-31. That is most dates, so it does without a pattern. */
    public static boolean isIso(String text) {
        boolean iso = text.length() == 10;
        for (int i = 0; iso && i < text.length(); i++) {
            char c = text.charAt(i);
            iso = (i == 4 || i == 7) ? c == '-' : (c >= '0' && c <= '9');
        }
        return iso;
    }

    /** Null if the text has the shape of no date. */
    public @Nullable LocalDate parse(String text) {
        if (isIso(text)) {
            return date(text.substring(0, 4), Integer.parseInt(text, 5, 7, 10), text.substring(8), "");
        }
        Matcher match = (isCompact(text) ? COMPACT : YEAR_FIRST).matcher(text);
        if (match.matches()) {
            return date(match.group(1), Integer.parseInt(match.group(2)), match.group(3), "");
        }
        match = YEAR_LAST.matcher(text);
        if (match.matches()) {
            return yearLast(match);
        }
        for (Pattern named : List.of(DAY_AND_NAME, NAME_AND_DAY)) {
            match = named.matcher(text);
            if (match.matches()) {
                String name = match.group("month").toUpperCase(Locale.ROOT);
                int month = Stream.of(Month.values())
                        .filter(m -> m.name().startsWith(name))
                        .mapToInt(Month::getValue)
                        .findFirst()
                        .orElse(0);
                return date(match.group("year"), month, match.group("day"), "");
            }
        }
        return null;
    }

    private LocalDate yearLast(Matcher match) {
        if (order == null) {
            order = setting != DateOrder.DETECT
                    ? setting
                    : Objects.requireNonNullElse(survey.apply(DateSpelling::shownBy), setting);
        }
        int first = Integer.parseInt(match.group(1));
        int second = Integer.parseInt(match.group(3));
        // Dates with dots are written day first wherever they are used.
        if (order == DateOrder.DETECT
                && first != second
                && !match.group(2).equals(".")
                && match.group(4).length() == 4) {
            throw new CellException(
                    "could be day first or month first, and no date in the file tells which; set format.dates in the study to dmy or mdy");
        }
        String reading = setting == DateOrder.DETECT ? ", as another date in the file has" : ", as format.dates says";
        return order == DateOrder.MDY
                ? date(match.group(4), first, match.group(3), " with the month first" + reading)
                : date(match.group(4), second, match.group(1), " with the day first" + reading);
    }

    private static @Nullable DateOrder shownBy(String text) {
        Matcher match = YEAR_LAST.matcher(text);
        if (!match.matches()) {
            return null;
        }
        return Integer.parseInt(match.group(1)) > 12
                ? DateOrder.DMY
                : Integer.parseInt(match.group(3)) > 12 ? DateOrder.MDY : null;
    }

    private static LocalDate date(String year, int month, String day, String reading) {
        if (year.length() < 4) {
            throw new CellException("does not say its century; write years with four digits");
        }
        try {
            return LocalDate.of(Integer.parseInt(year), month, Integer.parseInt(day));
        } catch (DateTimeException e) {
            throw new CellException("is not a date" + reading);
        }
    }
}
