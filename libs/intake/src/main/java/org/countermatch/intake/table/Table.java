package org.countermatch.intake.table;

import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.countermatch.core.Decimals;
import org.countermatch.core.InputError;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Moment;
import org.countermatch.core.Words;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.table.FileFormat;
import org.countermatch.formats.Grids;
import org.countermatch.formats.csv.CsvCells;
import org.countermatch.formats.grid.Grid;
import org.countermatch.formats.json.JsonGrid;
import org.countermatch.io.Limits;
import org.countermatch.io.Source;
import org.countermatch.io.Text;
import org.jspecify.annotations.Nullable;

/**
 * A user's table in any format, read row by row. It collects every error before it gives up, so that one look at the
 * list is enough to mend a file.
 */
public final class Table {

    public final NumberSpelling numbers;
    public final DateSpelling dates;

    final FileFormat format;
    final MissingTimes missingTimes;
    public final VariableColumns variables;
    public final RowWeights weights;

    private final UnusedColumns unused;
    private final List<PlaceholderWatch> watches = new ArrayList<>();
    private final BitSet timeColumns = new BitSet();
    private final Source source;
    private final Grid grid;
    private final Grid.Header header;
    private final Map<Integer, Column.Kind> used = new TreeMap<>();
    private final List<InputError> errors = new ArrayList<>();
    private final List<String> warnings = new ArrayList<>();
    private Column id = new Column("id", -1);
    private long errorCount;
    private long rows;
    private @Nullable Boolean compactDates;
    private @Nullable Boolean timesAreDates;

    /** The wanted names tell the header from a title above it, and one separator or sheet from another. */
    public Table(Source source, FileFormat format, Collection<String> wanted) {
        this(source, format, null, wanted);
    }

    /** A table whose values are read by the rules of a study's variables. */
    public Table(Source source, Study study, Collection<String> wanted) {
        this(source, study.format(), study, wanted);
    }

    private Table(Source source, FileFormat format, @Nullable Study study, Collection<String> wanted) {
        this.format = format;
        variables = new VariableColumns(this, study, source.isExported());
        missingTimes = new MissingTimes(format);
        unused = new UnusedColumns(this, format);
        this.source = source;
        try {
            Grid.Located located = Grids.locate(
                    source, format, wanted.stream().map(Text::fold).collect(Collectors.toSet()), this::warn);
            grid = located.grid();
            header = located.header();
        } catch (IOException e) {
            throw source.unreadable(e);
        }
        if (header.matches() < 0) {
            throw source.error(null, "is empty; it needs a header with the columns " + Words.list(wanted));
        }
        weights = new RowWeights(header.names(), grid.weights(), unused);
        numbers = new NumberSpelling(question -> survey(false, question), format.decimal(), grid.separator());
        dates = new DateSpelling(question -> survey(true, question), format.dates());
    }

    public boolean has(String name) {
        return ColumnNames.positions(header.names(), name).length > 0;
    }

    public Column optional(String name, Column.Kind kind) {
        int[] found = ColumnNames.positions(header.names(), name);
        if (found.length > 1) {
            error(header.row(), name, "the header has the column " + Words.quote(name) + " more than once");
        }
        if (found.length == 0) {
            return new Column(name, -1);
        }
        used.merge(found[0], kind, (earlier, later) -> earlier.compareTo(later) > 0 ? earlier : later);
        if (kind == Column.Kind.TIME && !source.isExported()) {
            timeColumns.set(found[0]);
        }
        return new Column(name, found[0]);
    }

    /** By its position, for a table whose header is data. */
    public Column at(int index, Column.Kind kind) {
        used.put(index, kind);
        return new Column(header.names().get(index), index);
    }

    public boolean isDelimited() {
        return grid.separator() != 0;
    }

    public long headerRow() {
        return header.row();
    }

    public Column required(String name, Column.Kind kind) {
        return required(name, kind, "");
    }

    /** The remedy ends the error, and starts with its own punctuation. */
    public Column required(String name, Column.Kind kind, String remedy) {
        if (!has(name)) {
            lacks(name, "there is no column " + Words.quote(name), remedy);
        }
        return optional(name, kind);
    }

    /**
     * If the table lacks a column that it can do without, it is refused for an unused one like it.
     *
     * @param remedy what to do if that is the one, such as "name it as columns.entry in the study"
     */
    public void expect(String name, Predicate<String> like, String remedy) {
        if (!has(name) && !source.isExported()) {
            unused.expect(name, like, remedy);
        }
    }

    /** Names the column of ids, so that a value in several rows of one person does not count as repeated. */
    public void identifiedBy(Column column) {
        id = column;
    }

    /** Watches a column's times for placeholders, unless the study says which those are. */
    public PlaceholderWatch watchTimes(Column column) {
        return watch(column, column.name(), format.missingDates() == null ? MissingTimes.KEY : null);
    }

    PlaceholderWatch watch(Column column, String subject, @Nullable String key) {
        PlaceholderWatch watch = new PlaceholderWatch(this, column, subject, source.isExported() ? null : key);
        watches.add(watch);
        return watch;
    }

    public void lacks(@Nullable String column, String message) {
        lacks(column, message, "");
    }

    public void lacks(@Nullable String column, String message, String remedy) {
        List<String> names = header.names().stream()
                .filter(name -> !name.isEmpty())
                .map(Words::quote)
                .toList();
        error(header.row(), column, message + "; the columns are " + Words.list(names) + remedy);
    }

    /** Gives the reader each row that is not empty, unless the header is already at fault. */
    public void forEach(Consumer<Row> reader) {
        unused.check(header.row());
        check();
        int width = IntStream.range(0, header.names().size())
                        .filter(i -> !header.names().get(i).isEmpty())
                        .max()
                        .orElse(0)
                + 1;
        try {
            scan(true, (number, cells) -> {
                int filled = cells.size();
                while (filled > 0
                        && !(cells instanceof CsvCells plain && !Double.isNaN(plain.number(filled - 1)))
                        && cells.get(filled - 1) instanceof String text
                        && Text.clean(text).isEmpty()) {
                    filled--;
                }
                if (filled == 0) {
                    return true;
                }
                rows++;
                if (grid.separator() != 0
                        && (cells.size() < width || filled > header.names().size())) {
                    error(
                            number,
                            null,
                            "the row has " + Words.count(cells.size(), "cell", "cells") + ", but the header has "
                                    + width
                                    + "; quote a cell that holds the separator, and remove notes below the table");
                } else {
                    Row row = new Row(this, number, cells);
                    weights.check(row);
                    reader.accept(row);
                }
                return true;
            });
        } catch (InvalidInputException fatal) {
            add(fatal);
        }
        watches.forEach(PlaceholderWatch::finish);
        variables.warnOfDetection();
        if (rows == 0 && errorCount == 0) {
            warn(grid instanceof JsonGrid ? "it has no rows." : "it has a header and no rows.");
        }
    }

    /** Whether a row that is not empty follows the header. */
    public boolean hasRows() {
        boolean[] found = {false};
        lookAhead(row -> {
            found[0] = !row.isBlank();
            return !found[0];
        });
        return found[0];
    }

    /** Goes through the rows from the first, while the visitor says so, whichever row is being read. */
    public void lookAhead(Predicate<Row> visitor) {
        try {
            scan(true, (number, cells) -> visitor.test(new Row(this, number, cells)));
        } catch (InvalidInputException reportedWhenTheRowsGetThere) {
            // What came before the fault will do, since the table is refused.
        }
    }

    /** Row 0 stands for the file as a whole. */
    public void error(long row, @Nullable String column, String message) {
        if (errorCount++ < Limits.ERRORS_LISTED) {
            errors.add(new InputError(source.name(), row == 0 ? null : row, column, message));
        }
    }

    public long errorCount() {
        return errorCount;
    }

    /** Throws if any error has been found. */
    public void check() {
        if (errorCount > 0) {
            throw failure();
        }
    }

    /** Runs work that follows the last row. If it refuses the input, its errors join the rest. */
    public void collecting(Runnable work) {
        try {
            work.run();
        } catch (InvalidInputException e) {
            add(e);
        }
    }

    /** The error for when this table's rows cannot be set aside. */
    public InvalidInputException tooLargeToHold() {
        return source.error(
                null, "has to be sorted by person, but the temporary folder is full or cannot be written to");
    }

    void add(InvalidInputException more) {
        errors.addAll(more.errors());
        errorCount += more.count();
    }

    InvalidInputException failure() {
        errors.sort(Comparator.comparing(InputError::row, Comparator.nullsFirst(Comparator.naturalOrder())));
        return new InvalidInputException(errors, errorCount).withWarnings(warnings);
    }

    public void warn(String warning) {
        warnings.add(source.name() + ": " + warning);
    }

    public List<String> warnings() {
        return List.copyOf(warnings);
    }

    /** The header's cells, by position. */
    public List<String> names() {
        return header.names();
    }

    /** The value labels of a column, by code. */
    public Map<String, String> labels(Column column) {
        return column.present() ? grid.labels(column.index()) : Map.of();
    }

    public long rows() {
        return rows;
    }

    public List<String> ignoredColumns() {
        return IntStream.range(0, header.names().size())
                .filter(i -> !used.containsKey(i) && !header.names().get(i).isEmpty())
                .mapToObj(header.names()::get)
                .toList();
    }

    /** Whether some of its cells may stand for no time. */
    boolean holdsTimes(Column column) {
        return column.present() && timeColumns.get(column.index());
    }

    /** Equal for the rows of one person only. */
    Object personOf(Row row) {
        return id.present() ? row.cell(id) : row.number();
    }

    /** Whether 20200131 is a date here: it is unless some time in the file is another kind of number. */
    boolean compactDates() {
        if (compactDates == null) {
            compactDates =
                    survey(true, text -> Decimals.parse(text) != null && !DateSpelling.isCompact(text) ? text : null)
                            == null;
        }
        return compactDates;
    }

    /** Whether a time is of the same kind, date or number, as the file's first. */
    boolean agrees(boolean date) {
        if (timesAreDates == null) {
            timesAreDates = date;
        }
        return timesAreDates == date;
    }

    /** Whether the times that have been read are dates. */
    public boolean hasDates() {
        return Boolean.TRUE.equals(timesAreDates);
    }

    /** Null for NaN. */
    public @Nullable Moment moment(double time) {
        return Double.isNaN(time) ? null : new Moment(time, hasDates());
    }

    /** The first answer that a cell gives to a question: a cell of a time, or of any number that is written as text. */
    private <T> @Nullable T survey(boolean timesOnly, Function<String, @Nullable T> question) {
        List<Integer> columns = used.keySet().stream()
                .filter(i -> timesOnly ? used.get(i) == Column.Kind.TIME : used.get(i) != Column.Kind.TEXT)
                .toList();
        List<T> answers = new ArrayList<>();
        Grid.Visitor asking = (number, cells) -> {
            for (int column : columns) {
                Object cell = column < cells.size() ? cells.get(column) : "";
                String text = cell instanceof String plain
                        ? Text.clean(plain)
                        : timesOnly && cell instanceof Grid.TypedNumber typed ? typed.text() : "";
                Optional.ofNullable(
                                text.isEmpty() || (timesOnly && MissingTimes.isAlways(text))
                                        ? null
                                        : question.apply(text))
                        .ifPresent(answers::add);
            }
            return answers.isEmpty();
        };
        try {
            scan(false, asking);
        } catch (InvalidInputException reportedWhenTheRowsGetThere) {
            return null;
        }
        return answers.isEmpty() ? null : answers.get(0);
    }

    private void scan(boolean everyRow, Grid.Visitor visitor) {
        Grid.Visitor belowHeader = (number, cells) -> number <= header.row() || visitor.visit(number, cells);
        try {
            if (everyRow) {
                grid.stream(belowHeader);
            } else {
                grid.scan(belowHeader);
            }
        } catch (IOException e) {
            throw source.unreadable(e);
        }
    }
}
