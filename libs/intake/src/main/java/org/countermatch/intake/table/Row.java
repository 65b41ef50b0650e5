package org.countermatch.intake.table;

import static java.util.Objects.requireNonNull;

import java.time.LocalDate;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.countermatch.core.Decimals;
import org.countermatch.core.Moment;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Ids;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.formats.csv.CsvCells;
import org.countermatch.formats.grid.Grid;
import org.countermatch.io.Limits;
import org.countermatch.io.Text;
import org.countermatch.io.csv.SpreadsheetText;
import org.jspecify.annotations.Nullable;

/** One row of a table. A cell that cannot be read is reported to the table, and comes back as null, like a missing one. */
public final class Row {
    private static final Set<String> MISSING =
            Set.of("", ".", "NA", "N/A", "n/a", "#N/A", "<NA>", "NULL", "null", "NaN", "nan", "\\N");

    private final Table table;
    private final long number;
    private final List<?> cells;
    private final @Nullable CsvCells bytes;
    private final long errorsBefore;

    Row(Table table, long number, List<?> cells) {
        this.table = table;
        this.number = number;
        this.cells = cells;
        bytes = cells instanceof CsvCells plain && plain.size() >= table.names().size() ? plain : null;
        errorsBefore = table.errorCount();
    }

    public long number() {
        return number;
    }

    /** Whether all of this row that has been read so far was good. */
    public boolean valid() {
        return table.errorCount() == errorsBefore;
    }

    public void error(Column column, String message) {
        table.error(number, column.name(), message);
    }

    public boolean isMissing(Column column) {
        return (!(bytes != null && column.present() && bytes.isWord(column.index()))
                        && cell(column) instanceof String text
                        && saysMissing(Text.clean(text)))
                || standsForNoTime(column);
    }

    /** Whether the cell has a time such as 9999-12-31, which is read as an empty one. */
    public boolean standsForNoTime(Column column) {
        if (!table.holdsTimes(column)) {
            return false;
        }
        double bare = bareTime(column);
        double day = bytes != null && Double.isNaN(bare) ? bytes.isoDate(column.index()) : Double.NaN;
        if (Double.isNaN(bare) && Double.isNaN(day)) {
            return table.missingTimes.has(peek(column), table.dates);
        }
        return Double.isNaN(bare) ? table.missingTimes.has(day, true) : table.missingTimes.has(bare, false);
    }

    public boolean isBlank() {
        return cells.stream().allMatch(cell -> textOf(cell).isEmpty());
    }

    /** Reports the cell if it is missing. */
    public void require(Column column, String why) {
        if (isMissing(column)) {
            lacks(column, why);
        }
    }

    /** Reports a cell that has been found to give no value. */
    public void lacks(Column column, String why) {
        String text = peek(column);
        error(
                column,
                column.name() + (saysMissing(text) ? " is empty" : " " + Words.quote(text) + " stands for none") + why);
    }

    /** The cell's text, with no check; empty if it has none. */
    public String peek(Column column) {
        return textOf(cell(column));
    }

    static String textOf(Object cell) {
        return cell instanceof Grid.TypedNumber typed
                ? typed.text()
                : cell instanceof String text ? SpreadsheetText.unguard(Text.clean(text)) : "";
    }

    /** The start of whatever the cell holds, with no check; null if it is missing. */
    public @Nullable String glance(Column column) {
        String text = cell(column) instanceof Grid.Unusable || isMissing(column) ? null : plain(column);
        return text == null ? null : text.substring(0, Math.min(text.length(), 40));
    }

    /** Text such as an id, exactly as it is written. */
    public @Nullable String text(Column column) {
        return read(column, Row::checked);
    }

    public @Nullable String requiredText(Column column) {
        require(column, "");
        return text(column);
    }

    /**
     * Adds a required id to some ids, and returns its number there; −1 if it cannot be read.
     */
    public int addId(Column column, Ids ids) {
        if (isBareId(column)) {
            return requireNonNull(bytes).addTo(ids, column.index());
        }
        String id = requiredText(column);
        return id == null ? -1 : ids.add(id);
    }

    /** Whether an id reads as this text, which is one character long. */
    public boolean hasId(Column column, String character) {
        return !(isBareId(column) && requireNonNull(bytes).length(column.index()) > 1)
                && character.equals(glance(column));
    }

    /** {@link #number} with NaN for null. */
    public double numberOrNaN(Column column) {
        double bare = bareNumber(column);
        return Double.isNaN(bare) && column.present() ? Objects.requireNonNullElse(number(column), Double.NaN) : bare;
    }

    /** The value of {@link #time}, with NaN for null. The table knows whether it is a date. */
    public double timeOrNaN(Column column) {
        if (bytes != null && column.present()) {
            double bare = bareTime(column);
            double value = Double.isNaN(bare) ? bytes.isoDate(column.index()) : bare;
            if (!Double.isNaN(value) && table.missingTimes.has(value, Double.isNaN(bare)) && table.holdsTimes(column)) {
                return Double.NaN;
            }
            if (!Double.isNaN(value) && table.agrees(Double.isNaN(bare))) {
                return value;
            }
        }
        Moment time = column.present() ? time(column) : null;
        return time == null ? Double.NaN : time.value();
    }

    /** Days since 1970, or NaN if the cell is missing. Anything but a date is an error. */
    public double dateOrNaN(Column column) {
        double iso = bytes != null && column.present() ? bytes.isoDate(column.index()) : Double.NaN;
        if (!Double.isNaN(iso)) {
            return table.missingTimes.has(iso, true) && table.holdsTimes(column) ? Double.NaN : iso;
        }
        if (!column.present() || standsForNoTime(column)) {
            return Double.NaN;
        }
        LocalDate date = read(column, text -> {
            LocalDate parsed = table.dates.parse(text);
            if (parsed == null) {
                throw new CellException("is not a date such as 2020-01-31");
            }
            return parsed;
        });
        return date == null ? Double.NaN : (double) date.toEpochDay();
    }

    public @Nullable Double number(Column column) {
        double bare = cell(column) instanceof String text ? table.numbers.parseBare(text) : Double.NaN;
        return !Double.isNaN(bare)
                ? Double.valueOf(bare)
                : read(column, text -> {
                    if (text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false")) {
                        return text.equalsIgnoreCase("true") ? 1.0 : 0.0;
                    }
                    Double value = parseNumber(column, text);
                    if (value == null) {
                        throw new CellException(
                                text.startsWith("<")
                                        ? "is below a detection limit; it needs that limit as a plain positive number, and belowDetection on its variable: half, root2, limit or zero"
                                        : "is not a number");
                    }
                    return value;
                });
    }

    public @Nullable Moment time(Column column) {
        if (standsForNoTime(column)) {
            return null;
        }
        double bare = cell(column) instanceof String text && !DateSpelling.isCompact(text)
                ? table.numbers.parseBare(text)
                : Double.NaN;
        Moment number = Double.isNaN(bare) ? null : Moment.of(bare);
        return number != null && table.agrees(false)
                ? number
                : read(column, text -> {
                    Double value = DateSpelling.isIso(text) || (DateSpelling.isCompact(text) && table.compactDates())
                            ? null
                            : parseNumber(column, text);
                    LocalDate date = value == null ? table.dates.parse(text) : null;
                    if (value == null && date == null) {
                        throw new CellException("is neither a number nor a date such as 2020-01-31");
                    }
                    Moment time = value != null ? Moment.of(value) : Moment.of(requireNonNull(date));
                    if (!table.agrees(time.date())) {
                        throw new CellException(
                                time.date()
                                        ? "is a date, but the times before it are numbers"
                                        : "is a number, but the times before it are dates");
                    }
                    return time;
                });
    }

    /** A Double, or a category's level. */
    public @Nullable Object value(Column column, Variable variable) {
        Variable.Category category = variable.asCategory().orElse(null);
        if (category != null) {
            return table.variables.category(column, category).read(this);
        }
        double number = table.variables.number(column, variable).read(this);
        return Double.isNaN(number) ? null : number;
    }

    /** A value that is known only to lie on one side of a limit. The sign is {@code <} or {@code >}. */
    public record Bound(String sign, double limit) {
        /** That which a text starts with; or empty. */
        public static String signOf(String text) {
            return text.startsWith("<") || text.startsWith("≤")
                    ? "<"
                    : text.startsWith(">") || text.startsWith("≥") ? ">" : "";
        }
    }

    /** Null unless the cell is such as {@code <5} or {@code >= 60}. */
    public @Nullable Bound bound(Column column) {
        String text = Double.isNaN(bareNumber(column)) && cell(column) instanceof String given ? Text.clean(given) : "";
        String sign = Bound.signOf(text);
        try {
            Double limit = sign.isEmpty() ? null : table.numbers.parse(text.replaceFirst("^.=?\\s*", ""));
            return limit == null ? null : new Bound(sign, limit);
        } catch (CellException reportedAsAnyOtherNumber) {
            return null;
        }
    }

    /** The limit that a cell is below, where its variable has a rule for that. */
    public @Nullable Double limit(Column column, Variable variable) {
        Bound bound = table.variables.detection.containsKey(variable.name()) ? bound(column) : null;
        return bound != null && bound.sign().equals("<") && bound.limit() > 0 ? bound.limit() : null;
    }

    /** Of times, of which NaN is in order with any. */
    public void inOrder(Column earlier, double first, Column later, double second) {
        if (second < first) {
            error(
                    later,
                    later.name() + " " + table.moment(second) + " is before " + earlier.name() + " "
                            + table.moment(first));
        }
    }

    /** Null for a missing cell, and for one that the parser refuses. */
    <T> @Nullable T read(Column column, Function<String, T> parser) {
        String text = plain(column);
        if (text == null || saysMissing(text)) {
            return null;
        }
        try {
            return parser.apply(text);
        } catch (CellException e) {
            error(column, column.name() + " " + Words.quote(text) + " " + e.getMessage());
            return null;
        }
    }

    /** The cell without its padding. Null, with an error, for one that holds no value. */
    public @Nullable String plain(Column column) {
        Object cell = cell(column);
        if (cell instanceof Grid.Unusable unusable) {
            error(column, column.name() + " holds " + unusable.what());
            return null;
        }
        return textOf(cell);
    }

    /** The cell as it came, of use to others only as a key: equal cells read alike. */
    public Object cell(Column column) {
        return column.present() && column.index() < cells.size() ? cells.get(column.index()) : "";
    }

    private boolean isBareId(Column column) {
        return bytes != null
                && column.present()
                && bytes.isWord(column.index())
                && bytes.isVisible(column.index())
                && bytes.length(column.index()) <= Limits.TEXT_CHARACTERS;
    }

    /** NaN unless the scanner has read the cell's number, and the file's spelling cannot make it another. */
    public double bareNumber(Column column) {
        return bytes != null && column.present() && (table.numbers.takesPoints() || !bytes.hasPoint(column.index()))
                ? bytes.number(column.index())
                : Double.NaN;
    }

    /** As {@link #bareNumber}, but eight digits may be a date. */
    private double bareTime(Column column) {
        return bytes != null
                        && bytes.length(column.index()) == DateSpelling.COMPACT_LENGTH
                        && !bytes.hasPoint(column.index())
                ? Double.NaN
                : bareNumber(column);
    }

    private @Nullable Double parseNumber(Column column, String text) {
        return cell(column) instanceof Grid.TypedNumber ? Decimals.parse(text) : table.numbers.parse(text);
    }

    /** No mark of a missing value ends in a digit, which spares most cells the search. */
    public static boolean saysMissing(String text) {
        return (text.isEmpty() || !Character.isDigit(text.charAt(text.length() - 1))) && MISSING.contains(text);
    }

    static String checked(String text) {
        if (text.length() > Limits.TEXT_CHARACTERS) {
            throw new CellException("is longer than " + Limits.TEXT_CHARACTERS + " characters");
        }
        for (int i = 0; i < text.length(); i += Character.charCount(text.codePointAt(i))) {
            int c = text.codePointAt(i);
            if (Character.isISOControl(c) || (c >= Character.MIN_SURROGATE && c <= Character.MAX_SURROGATE)) {
                throw new CellException("has a line break or another control character in it");
            }
        }
        return text;
    }
}
