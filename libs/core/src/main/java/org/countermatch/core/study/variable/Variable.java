package org.countermatch.core.study.variable;

import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.countermatch.core.Decimals;
import org.countermatch.core.series.ExposureSeries;
import org.countermatch.core.series.HistorySeries;
import org.jspecify.annotations.Nullable;

/**
 * Something known about people. Its values are Doubles, except a category's, which are Strings. Each kind says here what it
 * reads and how its value follows, and {@code Variables} lists it under its name in the study file.
 */
public sealed interface Variable
        permits Variable.Fixed,
                Variable.History,
                Variable.Accrued,
                PartialExposure,
                RecordVariable,
                Derived,
                Varied,
                Clock {
    /** The kinds of data that values come from. */
    enum Source {
        /** A column of the subjects table, or of the measurements. */
        COLUMN,
        HISTORY,
        EXPOSURES,
        RECORDS,
        PANEL,
        /** None of its own: it follows from other variables, or from the time. */
        COMPUTED
    }

    String name();

    /** Whether it is of the costly kind, collected for sampled people only. */
    boolean measured();

    Source source();

    /** What its data is called in the source. */
    String series();

    /**
     * Null where it is missing.
     *
     * @param merging whether times that differ by rounding noise count as one
     */
    @Nullable
    Object valueAt(PersonData person, double calendarTime, boolean merging);

    /** A number that never falls with time. While it stays the same, the value moves in one direction at most. */
    int phaseAt(PersonData person, double calendarTime, boolean merging);

    /** Whether its value can differ at every moment, and not only in steps. */
    default boolean glides() {
        return false;
    }

    /** For one that glides, a number that never falls with time. While it stays the same, the value is on a straight line. */
    default int legAt(PersonData person, double calendarTime, boolean merging) {
        return phaseAt(person, calendarTime, merging);
    }

    /** Itself; or for a derived variable, those that it comes from in the end. */
    default List<Variable> sources() {
        return List.of(this);
    }

    /** Whether it reads a panel, whose values only a fit has. */
    default boolean readsPanel() {
        return sources().stream().anyMatch(OfPanel.class::isInstance);
    }

    /** Those of its sources without which it has no value. */
    default List<Variable> needs() {
        return List.of(this);
    }

    /** Whether all that it reads has been sent. */
    boolean collected(PersonData person);

    /** All that it reads, in a form that is equal for equal data. */
    @Nullable
    Object dataOf(PersonData person);

    /** Whether its value depends on the time. Start-stop rows do not count: within one of them, a column's value is fixed. */
    default boolean changes() {
        return source() != Source.COLUMN;
    }

    /** Empty for a variable whose values are numbers. */
    default Optional<Category> asCategory() {
        return Optional.empty();
    }

    /** Empty for a variable that is not read from a column. */
    default Optional<Fixed> asColumn() {
        return Optional.empty();
    }

    /** Whether it needs the intensity of an exposure's periods, and not only their times. */
    default boolean readsIntensity() {
        return false;
    }

    /** The key that has to be set before everyone is sure to have a value at every time. */
    default Optional<String> keyForCompleteness() {
        return Optional.empty();
    }

    /** A variable with one value per person, read from a column. */
    sealed interface Fixed extends Variable permits Numeric, Category, Derived.Steady, OfPanel {
        String column();

        @Override
        default Source source() {
            return Source.COLUMN;
        }

        @Override
        default String series() {
            return name();
        }

        @Override
        default @Nullable Object valueAt(PersonData person, double calendarTime, boolean merging) {
            return person.cell(this);
        }

        @Override
        default int phaseAt(PersonData person, double calendarTime, boolean merging) {
            return 0;
        }

        @Override
        default boolean collected(PersonData person) {
            return person.cell(this) != null;
        }

        @Override
        default @Nullable Object dataOf(PersonData person) {
            return person.cell(this);
        }

        @Override
        default Optional<Fixed> asColumn() {
            return Optional.of(this);
        }
    }

    /** What a panel's table gives. */
    sealed interface OfPanel extends Fixed permits Panel, Analyte, Plate {
        @Override
        default boolean measured() {
            return true;
        }

        @Override
        default Source source() {
            return Source.PANEL;
        }

        @Override
        default boolean changes() {
            return false;
        }

        @Override
        default String column() {
            return name();
        }
    }

    /** A number. */
    record Numeric(String name, boolean measured, String column) implements Fixed {}

    /**
     * One of several levels.
     *
     * @param reference null: the first level
     * @param levels empty: whatever the data holds
     */
    record Category(
            String name,
            boolean measured,
            String column,
            @Nullable String reference,
            List<String> levels) implements Fixed {
        /** The order of coefficients: the reference first, then as declared, or numbers by size before other text. */
        public Comparator<String> order() {
            Comparator<String> referenceFirst = Comparator.comparing(level -> !level.equals(reference));
            return referenceFirst
                    .thenComparingInt(levels::indexOf)
                    .thenComparing(Decimals::parse, Comparator.nullsLast(Comparator.naturalOrder()))
                    .thenComparing(Comparator.naturalOrder());
        }

        @Override
        public Optional<Category> asCategory() {
            return Optional.of(this);
        }
    }

    /** A number that changes: at t, the last value dated strictly before t − lag, or else the initial one. */
    record History(String name, boolean measured, @Nullable Double initial, double lag) implements Variable {
        @Override
        public Source source() {
            return Source.HISTORY;
        }

        @Override
        public String series() {
            return name;
        }

        @Override
        public @Nullable Object valueAt(PersonData person, double calendarTime, boolean merging) {
            HistorySeries changes = dataOf(person);
            int passed = changes.changesBefore(calendarTime, lag, merging);
            return passed == 0 ? initial : Double.valueOf(changes.value(passed - 1));
        }

        @Override
        public int phaseAt(PersonData person, double calendarTime, boolean merging) {
            return dataOf(person).changesBefore(calendarTime, lag, merging);
        }

        @Override
        public boolean collected(PersonData person) {
            return person.history(name) != null;
        }

        @Override
        public HistorySeries dataOf(PersonData person) {
            return Objects.requireNonNullElse(person.history(name), HistorySeries.EMPTY);
        }

        @Override
        public Optional<String> keyForCompleteness() {
            return initial == null ? Optional.of("initial") : Optional.empty();
        }
    }

    /** Σ intensity × time spent in an exposure's periods before t − lag. A duration takes every intensity as 1. */
    record Accrued(String name, boolean measured, String exposure, double lag, boolean duration) implements Variable {
        @Override
        public Source source() {
            return Source.EXPOSURES;
        }

        @Override
        public String series() {
            return exposure;
        }

        @Override
        public @Nullable Object valueAt(PersonData person, double calendarTime, boolean merging) {
            double sum = periods(person).accrued(calendarTime, lag, duration);
            return Double.isNaN(sum) ? null : Double.valueOf(sum);
        }

        /** No intensity is negative, so the sum only grows. */
        @Override
        public int phaseAt(PersonData person, double calendarTime, boolean merging) {
            return 0;
        }

        @Override
        public boolean collected(PersonData person) {
            ExposureSeries periods = person.exposure(exposure);
            return periods != null && (duration || periods.hasIntensities());
        }

        @Override
        public ExposureSeries dataOf(PersonData person) {
            return duration ? periods(person).timesOnly() : periods(person);
        }

        @Override
        public boolean readsIntensity() {
            return !duration;
        }

        @Override
        public boolean glides() {
            return true;
        }

        @Override
        public int legAt(PersonData person, double calendarTime, boolean merging) {
            return periods(person).edgesBefore(calendarTime, lag);
        }

        ExposureSeries periods(PersonData person) {
            return Objects.requireNonNullElse(person.exposure(exposure), ExposureSeries.EMPTY);
        }
    }
}
