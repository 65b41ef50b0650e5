package org.countermatch.core.document;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.countermatch.core.Decimals;
import org.countermatch.core.Moment;
import org.countermatch.core.Words;

/**
 * A length of time in a study file: years, or days as {@code 90d}. Where times are plain numbers, a year is their unit.
 */
public record Span(double amount, boolean inDays) {
    private static final Pattern WITH_UNIT = Pattern.compile("(\\d+(?:\\.\\d+)?) ?([dy])", Pattern.CASE_INSENSITIVE);

    public static Span read(Section section, String key, double otherwise) {
        if (!section.has(key)) {
            return new Span(otherwise, false);
        }
        String text = section.text(key);
        Matcher written = WITH_UNIT.matcher(text);
        Double amount = Decimals.parse(written.matches() ? written.group(1) : text);
        if (amount == null) {
            throw section.error(key, "must be a number of years, or days such as 90d, not " + Words.quote(text));
        }
        if (amount < 0) {
            throw section.error(key, "must not be negative");
        }
        boolean inDays = written.matches() && written.group(2).equalsIgnoreCase("d");
        section.keep(key, inDays ? Decimals.format(amount) + "d" : (Object) amount);
        return new Span(amount, inDays);
    }

    /** Whether a span has been read under the key, and was in days. */
    public static boolean isInDays(Section section, String key) {
        return section.kept(key) instanceof String;
    }

    public static Span window(Section section) {
        Span window = read(section, "window", Double.POSITIVE_INFINITY);
        if (window.amount == 0) {
            throw section.error("window", "must be more than 0; leave it out to see all of the past");
        }
        return window;
    }

    public double days() {
        return inDays ? amount : amount * Moment.DAYS_PER_YEAR;
    }

    /** Turned back into days, it is never short of them, so what is dated on the edge stays on its side. */
    public double years() {
        double years = inDays ? amount / Moment.DAYS_PER_YEAR : amount;
        return inDays && years * Moment.DAYS_PER_YEAR < amount ? Math.nextUp(years) : years;
    }
}
