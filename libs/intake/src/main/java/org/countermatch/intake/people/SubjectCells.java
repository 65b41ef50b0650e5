package org.countermatch.intake.people;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.Ids;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.cohort.ValueColumn;
import org.countermatch.core.study.design.Design;
import org.countermatch.core.study.variable.Derived;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.intake.table.CategoryColumn;
import org.countermatch.intake.table.Column;
import org.countermatch.intake.table.NumberColumn;
import org.countermatch.intake.table.Row;
import org.countermatch.intake.table.Table;
import org.jspecify.annotations.Nullable;

/** What has been read of one row of the subjects table, as numbers, with NaN for none. It is filled again for each row. */
final class SubjectCells {
    private static final int FOLLOW_UP = 8;
    private static final List<MissingEvents.Cell> CELLS = List.of(MissingEvents.Cell.values());

    long row;
    double birth;
    double entry;
    double exit;
    double eventDate;
    boolean event;

    MissingEvents.Cell eventCell = MissingEvents.Cell.CODE;

    /** A case's event code, where the study keeps those. */
    @Nullable
    String outcome;

    private final Ids outcomes = new Ids();

    private final Table table;
    private final Design design;
    private final boolean derives;
    private final Field[] fields;

    /** By field. That of a category is the number of its level. */
    private final double[] values;

    /** The cohort whose columns are in {@link #columns}. */
    private @Nullable Cohort target;

    private final ValueColumn[] columns;

    /** It has a category or a number. */
    record Field(
            Variable.Fixed variable,
            Column column,
            @Nullable CategoryColumn category,
            @Nullable NumberColumn number,
            boolean inDesign) {}

    SubjectCells(Table table, Design design, List<Field> fields) {
        this.table = table;
        this.design = design;
        this.fields = fields.toArray(Field[]::new);
        derives = design.variables().stream().anyMatch(Derived.Steady.class::isInstance);
        values = new double[fields.size()];
        columns = new ValueColumn[fields.size()];
    }

    void readValues(Row from) {
        row = from.number();
        for (int i = 0; i < fields.length; i++) {
            Field field = fields[i];
            long errors = table.errorCount();
            CategoryColumn category = field.category();
            values[i] = category != null
                    ? category.readNumber(from)
                    : requireNonNull(field.number()).read(from);
            if (field.inDesign() && table.errorCount() == errors) {
                checkForDesign(from, i);
            }
        }
        if (derives && from.valid()) {
            checkDerived(from);
        }
    }

    private void checkDerived(Row from) {
        Map<String, Object> known = new HashMap<>();
        for (int i = 0; i < fields.length; i++) {
            Object value = value(i);
            if (value != null) {
                known.put(fields[i].variable().name(), value);
            }
        }
        design.underivable(known)
                .ifPresent(variable -> table.error(
                        from.number(),
                        null,
                        "the formula of " + variable.name()
                                + " gives this row no value that the design can use, and it needs one for everyone"));
    }

    /** Enrols the person in a row of a cohort that has nothing on them yet. */
    @SuppressWarnings("ReferenceEquality")
    void writeTo(Cohort people, int person) {
        if (people != target) {
            target = people;
            Arrays.setAll(
                    columns,
                    i -> (fields[i].variable().measured() ? people.measurements() : people.values())
                            .column(fields[i].variable().name()));
        }
        people.enrol(person, birth, entry, exit, table.hasDates(), event);
        if (outcome != null) {
            people.values().column(Subject.OUTCOME).set(person, outcome);
        }
        for (int i = 0; i < fields.length; i++) {
            if (fields[i].category() == null) {
                columns[i].setNumber(person, values[i]);
            } else {
                columns[i].set(person, value(i));
            }
        }
    }

    /** The row as objects, for the rules that compare rows or move their times. */
    SubjectRow toRow() {
        Map<String, Object> known = new LinkedHashMap<>();
        Map<String, Object> measured = new LinkedHashMap<>();
        for (int i = 0; i < fields.length; i++) {
            Object value = value(i);
            if (value != null) {
                (fields[i].variable().measured() ? measured : known)
                        .put(fields[i].variable().name(), value);
            }
        }
        Subject subject = new Subject(table.moment(birth), table.moment(entry), table.moment(exit), event, known)
                .withOutcome(outcome);
        return new SubjectRow(row, subject, measured, eventCell, table.moment(eventDate));
    }

    /** How many numbers {@link #pack} gives. */
    int width() {
        return FOLLOW_UP + values.length;
    }

    double[] pack() {
        double[] numbers = Arrays.copyOf(
                new double[] {
                    (double) row,
                    birth,
                    entry,
                    exit,
                    eventDate,
                    event ? 1 : 0,
                    CELLS.indexOf(eventCell),
                    outcome == null ? -1 : outcomes.add(outcome)
                },
                width());
        System.arraycopy(values, 0, numbers, FOLLOW_UP, values.length);
        return numbers;
    }

    /** Becomes the row that was packed at a place. */
    SubjectCells unpack(double[] numbers, int at) {
        row = (long) numbers[at];
        birth = numbers[at + 1];
        entry = numbers[at + 2];
        exit = numbers[at + 3];
        eventDate = numbers[at + 4];
        event = numbers[at + 5] == 1;
        eventCell = CELLS.get((int) numbers[at + 6]);
        outcome = numbers[at + 7] < 0 ? null : outcomes.get((int) numbers[at + 7]);
        System.arraycopy(numbers, at + FOLLOW_UP, values, 0, values.length);
        return this;
    }

    private void checkForDesign(Row from, int field) {
        Column column = fields[field].column();
        Object value = value(field);
        if (value == null) {
            from.lacks(column, "; the design needs it for everyone");
        } else if (!design.hasStratumFor(fields[field].variable(), value)) {
            from.error(
                    column,
                    column.name() + " " + Words.quote(value.toString())
                            + (design.scheme().marks().contains(fields[field].variable())
                                    ? " is not 1, true, yes, 0, false or no"
                                    : " is not one of the design's strata"));
        }
    }

    private @Nullable Object value(int field) {
        CategoryColumn category = fields[field].category();
        if (Double.isNaN(values[field])) {
            return null;
        }
        return category == null ? Double.valueOf(values[field]) : category.level((int) values[field]);
    }
}
