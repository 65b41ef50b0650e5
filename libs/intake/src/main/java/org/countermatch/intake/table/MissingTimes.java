package org.countermatch.intake.table;

import java.time.LocalDate;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import org.countermatch.core.Decimals;
import org.countermatch.core.Moment;
import org.countermatch.core.study.table.FileFormat;

/** The times that stand for none: any date in the year 9999 or made of zeros, and those of {@code format.missingDates}. */
public final class MissingTimes {
    static final String KEY = "format.missingDates";

    private static final double YEAR_9999 = (double) LocalDate.of(9999, 1, 1).toEpochDay();

    /** It goes by the shape, since 99/99/9999 is no date, and 01/02/9999 needs no order. West of Greenwich, 9999 ends in 10000 UTC. */
    private static final Pattern ALWAYS = Pattern.compile(
            "(?:(?:9999|10000)[-/.]\\d\\d?[-/.]\\d\\d?|(?:\\d\\d?[-/.] ?){2}9999|[\\w ,./-]*(?i:jan|sep|dec)[\\w ,./-]*9999"
                    + "|9999(?:1231|0101|0909|9999)|0000-00-00|00[/.]00[/.]0000|0{8})(?:[T :,].*)?");

    private final Set<Moment> declared;

    public MissingTimes(FileFormat format) {
        declared = Set.copyOf(Objects.requireNonNullElse(format.missingDates(), List.of()));
    }

    /** Whether a text is one whatever the study says. */
    static boolean isAlways(String text) {
        return (text.contains("9999") || text.contains("0000"))
                && ALWAYS.matcher(text).matches();
    }

    public boolean has(double time, boolean date) {
        return (date && time >= YEAR_9999) || (!declared.isEmpty() && declared.contains(new Moment(time, date)));
    }

    /** Of a cell's text. */
    boolean has(String text, DateSpelling dates) {
        if (isAlways(text)) {
            return true;
        }
        if (declared.isEmpty() && !text.contains("9999")) {
            return false;
        }
        try {
            Double number = Decimals.parse(text.replace(',', '.'));
            LocalDate date = dates.parse(text);
            return (number != null && has(number, false)) || (date != null && has((double) date.toEpochDay(), true));
        } catch (CellException reportedWhenItIsRead) {
            return false;
        }
    }
}
