package org.countermatch.intake.draft;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.Decimals;
import org.countermatch.core.Moment;
import org.countermatch.intake.doubt.Header;
import org.countermatch.intake.doubt.Placeholders;
import org.countermatch.intake.doubt.Spellings;
import org.jspecify.annotations.Nullable;

/**
 * What one column holds. Its levels and gaps are counted over the whole file; its cells, for comparing with other
 * columns, are kept for the first rows only.
 */
public final class ColumnSurvey {
    private static final int MOST_LEVELS = 12;
    private static final int MOST_COUNTED = 60;
    private static final long GAP = 0;
    private static final List<Placeholders.Scale> OF_DATES = List.of(Placeholders.Scale.DATE);
    private static final List<Placeholders.Scale> OF_NUMBERS =
            List.of(Placeholders.Scale.NUMBER, Placeholders.Scale.TIME);

    /** What times can be compared with each other. */
    enum Axis {
        DATE,
        CALENDAR_YEAR,
        AGE,
        PLAIN,
        NONE
    }

    private static final class Tally {
        final String spelling;
        final double number;
        long rows;

        Tally(String spelling, double number) {
            this.spelling = spelling;
            this.number = number;
        }
    }

    final Header header;

    private final String name;
    private final Map<String, String> labels;
    private final UnaryOperator<String> plainCode;
    private final int rowsToKeep;
    private final Map<String, Tally> tallies = new LinkedHashMap<>();
    private final Map<Placeholders.Scale, Placeholders> placeholders = new EnumMap<>(Placeholders.Scale.class);
    private double[] values = new double[16];
    private long[] hashes = new long[16];
    private int kept;
    private long missing;
    private long filled;
    private long numbers;
    private long dates;
    private double least = Double.POSITIVE_INFINITY;
    private double most = Double.NEGATIVE_INFINITY;
    private boolean whole = true;
    private @Nullable String unread;

    /** The plain code of a number is the spelling by which a study names it: 2 for 2.0. */
    public ColumnSurvey(String name, Map<String, String> labels, UnaryOperator<String> plainCode, int rowsToKeep) {
        this.plainCode = plainCode;
        this.name = name;
        this.labels = labels;
        this.rowsToKeep = rowsToKeep;
        header = new Header(name);
    }

    /** Takes the next cell: its text unless it is missing, and the number or date that it spells, if any. */
    public void add(@Nullable String text, @Nullable Moment read) {
        double value = read == null ? Double.NaN : read.value();
        if (kept < rowsToKeep) {
            if (kept == values.length) {
                values = Arrays.copyOf(values, Math.min(2 * kept, rowsToKeep));
                hashes = Arrays.copyOf(hashes, values.length);
            }
            values[kept] = value;
            hashes[kept++] = text == null ? GAP : hash(text);
        }
        if (text == null) {
            missing++;
            return;
        }
        filled++;
        if (read == null) {
            unread = unread == null ? text : unread;
        } else {
            dates += read.date() ? 1 : 0;
            numbers += read.date() ? 0 : 1;
            least = Math.min(least, value);
            most = Math.max(most, value);
            whole &= value == Math.rint(value);
            for (Placeholders.Scale scale : read.date() ? OF_DATES : OF_NUMBERS) {
                placeholders.computeIfAbsent(scale, Placeholders::new).add(value, 1);
            }
        }
        if (tallies.size() <= MOST_COUNTED) {

            String code = read == null ? text : plainCode.apply(text);
            tallies.computeIfAbsent(code, key -> new Tally(code, value)).rows++;
        }
    }

    /** Follows the last cell, and joins the spellings that are one level. */
    public void finish() {
        if (tallies.size() > MOST_COUNTED) {
            return;
        }
        Map<String, Long> counts = new HashMap<>();
        tallies.forEach((spelling, tally) -> counts.put(spelling, tally.rows));
        Spellings.levels(counts, List.of()).forEach((spelling, level) -> {
            if (!spelling.equals(level)) {
                requireNonNull(tallies.get(level)).rows += requireNonNull(tallies.remove(spelling)).rows;
                long other = hash(spelling);
                rows().filter(row -> hashes[row] == other).forEach(row -> hashes[row] = hash(level));
            }
        });
    }

    /** Its values, if some of them may stand for none. */
    Optional<Placeholders> placeholders(boolean asTimes) {
        return Optional.ofNullable(placeholders.get(
                        isDate()
                                ? Placeholders.Scale.DATE
                                : asTimes ? Placeholders.Scale.TIME : Placeholders.Scale.NUMBER))
                .filter(values -> !values.suspects().isEmpty());
    }

    public String name() {
        return name;
    }

    public long missing() {
        return missing;
    }

    /** The start of the first few different values. */
    public List<String> examples() {
        return tallies.values().stream()
                .limit(3)
                .map(tally -> tally.spelling.substring(0, Math.min(tally.spelling.length(), 40)))
                .toList();
    }

    /** Its values, numbers by size and then text. Empty if it has too many to be codes. */
    public List<Level> levels() {
        boolean labelled = tallies.values().stream().allMatch(tally -> labels.containsKey(tally.spelling));
        return isDate() || distinct() > (labelled ? MOST_COUNTED : MOST_LEVELS) ? List.of() : codes();
    }

    /** Its values, even if they are many; empty if they are too many to count. */
    List<Level> codes() {
        List<Tally> sorted = new ArrayList<>(distinct() > MOST_COUNTED ? List.of() : tallies.values());
        sorted.sort(Comparator.<Tally>comparingDouble(tally -> tally.number).thenComparing(tally -> tally.spelling));
        return sorted.stream()
                .map(tally -> new Level(tally.spelling, labels.get(tally.spelling), tally.rows))
                .toList();
    }

    /** Exact up to the most that are counted. */
    int distinct() {
        return tallies.size();
    }

    boolean complete() {
        return missing == 0;
    }

    boolean isDate() {
        return mostly(dates);
    }

    boolean isNumber() {
        return mostly(numbers);
    }

    boolean isWhole() {
        return isNumber() && whole;
    }

    /** A cell that is neither a number nor a date, in a column of those. */
    @Nullable
    String stray() {
        return isDate() || isNumber() ? unread : null;
    }

    double least() {
        return least;
    }

    double most() {
        return most;
    }

    Axis axis() {
        if (!isNumber()) {
            return isDate() ? Axis.DATE : Axis.NONE;
        }
        if (least >= 1800 && most <= 2200 && !header.namesDuration()) {
            return Axis.CALENDAR_YEAR;
        }
        return header.namesAge() ? Axis.AGE : Axis.PLAIN;
    }

    boolean onCalendar() {
        return axis() == Axis.DATE || axis() == Axis.CALENDAR_YEAR;
    }

    /** Whether it lies where dates do that are written as days since 1900, 1960 or 1970. */
    boolean couldBeDayNumbers() {
        return isNumber() && least > 3000 && most < 60_000 && !header.namesId();
    }

    /** Whether it looks like the time of something. A whole calendar year is more often a covariate. */
    boolean isTime() {
        return isDate()
                || (axis() == Axis.CALENDAR_YEAR && !whole)
                || (isNumber()
                        && (distinct() > 2 || most > 2)
                        && (header.hintsAtTime()
                                || ((header.namesExit() || (header.namesOutcomeTime() && !complete()))
                                        && distinct() > 5)));
    }

    IntStream rows() {
        return IntStream.range(0, kept);
    }

    boolean has(int row) {
        return hashes[row] != GAP;
    }

    /** NaN unless the cell is a number or a date. */
    double value(int row) {
        return values[row];
    }

    /** A number that only equal cells share. */
    long identity(int row) {
        return hashes[row];
    }

    /** Whether a row has one of these codes, or labels. A trailing star stands for any ending. */
    boolean[] holds(List<String> wanted) {
        boolean[] holds = new boolean[kept];
        for (Level level : codes()) {
            if (wanted.stream().anyMatch(code -> names(code, level))) {
                Double number = Decimals.parse(level.code());
                long hash = hash(level.code());
                rows().filter(row -> hashes[row] == hash || (number != null && values[row] == number))
                        .forEach(row -> holds[row] = true);
            }
        }
        return holds;
    }

    /** In how many rows it is later than the other. */
    long rowsAfter(ColumnSurvey other) {
        return rows().filter(row -> values[row] > other.values[row]).count();
    }

    static boolean names(String code, Level level) {
        return Stream.concat(Stream.of(level.code()), Stream.ofNullable(level.label()))
                .anyMatch(name -> code.equalsIgnoreCase(name)
                        || (code.endsWith("*") && name.regionMatches(true, 0, code, 0, code.length() - 1)));
    }

    /** A few slips do not make text of a long column, but one word among a few codes does. */
    private boolean mostly(long count) {
        return count > 0 && (count == filled || (distinct() > MOST_LEVELS && count >= 0.9 * filled));
    }

    /** FNV-1a, whose 64 bits tell ids apart without keeping them. */
    private static long hash(String text) {
        long hash = 0xcbf29ce484222325L;
        for (int i = 0; i < text.length(); i++) {
            hash = (hash ^ text.charAt(i)) * 0x100000001b3L;
        }
        return hash;
    }
}
