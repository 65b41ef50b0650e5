package org.countermatch.core;

import java.time.DateTimeException;
import java.time.LocalDate;
import org.jspecify.annotations.Nullable;

/**
 * A time as a user gives it: a plain number, or a date.
 *
 * @param value for a date, whole days since 1970-01-01
 */
public record Moment(double value, boolean date) {
    public static final double DAYS_PER_YEAR = 365.25;

    public Moment {
        if (!Double.isFinite(value)) {
            throw new IllegalArgumentException("a time must be finite, not " + value);
        }
    }

    public static Moment of(double number) {
        return new Moment(number, false);
    }

    public static Moment of(LocalDate date) {
        return new Moment((double) date.toEpochDay(), true);
    }

    /** Reads what {@link #toString} writes: a number or an ISO date. Null for anything else. */
    public static @Nullable Moment parse(String text) {
        Double number = Decimals.parse(text);
        if (number != null) {
            return of(number);
        }
        try {
            return of(LocalDate.parse(text));
        } catch (DateTimeException e) {
            return null;
        }
    }

    /** How many of this time's units make one unit of a lag or a duration: with dates, those are in years. */
    public double unit() {
        return date ? DAYS_PER_YEAR : 1;
    }

    public LocalDate toDate() {
        return LocalDate.ofEpochDay((long) value);
    }

    /** A number, or a date's text: the form that JSON carries. */
    public Object toPlain() {
        return date ? toString() : value;
    }

    @Override
    public String toString() {
        return date ? toDate().toString() : Decimals.format(value);
    }
}
