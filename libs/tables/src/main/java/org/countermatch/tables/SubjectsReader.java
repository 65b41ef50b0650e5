package org.countermatch.tables;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.countermatch.core.Moment;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.cohort.Values;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.SubjectColumn;
import org.countermatch.core.study.Timescale;
import org.countermatch.core.study.Variable;
import org.jspecify.annotations.Nullable;

/** One row per person: follow-up, and the variables that are known for everyone. */
final class SubjectsReader extends PersonReader {
    private static final int OLDEST = 150;
    private static final int LAST_YEAR = 3000;

    private record Field(Variable variable, Column column, boolean inDesign) {}

    private final boolean offline;
    private final List<Variable.Fixed> variables;
    private boolean looksLikeDays;

    SubjectsReader(Study study, boolean offline) {
        super(study);
        this.offline = offline;
        variables = Stream.concat(
                        study.variables().values().stream(),
                        Stream.ofNullable(study.design().base()))
                .filter(Variable.Fixed.class::isInstance)
                .map(Variable.Fixed.class::cast)
                .toList();
    }

    @Override
    List<String> columns() {
        return Stream.concat(
                        Stream.of(SubjectColumn.values()).map(study::column),
                        variables.stream().map(Variable.Fixed::column))
                .toList();
    }

    @Override
    void read(Table table, Sink sink) {
        Column id = table.required(study.column(SubjectColumn.ID), Column.Kind.TEXT);
        Column birth = time(table, SubjectColumn.BIRTH, study.timescale() == Timescale.AGE);
        Column entry = time(table, SubjectColumn.ENTRY, study.timescale() == Timescale.SINCE_ENTRY);
        Column exit = time(table, SubjectColumn.EXIT, true);
        Column event = table.required(study.column(SubjectColumn.EVENT), Column.Kind.TEXT);
        List<Field> all = fields(table);
        List<Field> fields =
                all.stream().filter(field -> !field.variable().measured()).toList();
        List<Field> measuredFields =
                all.stream().filter(field -> field.variable().measured()).toList();
        Values.Names names = new Values.Names(
                fields.stream().map(field -> field.variable().name()).toList());
        FirstRows seen = new FirstRows();
        UnknownIds unknown = new UnknownIds();
        table.forEach(row -> {
            String person = row.requiredText(id);
            boolean held = offline && UnknownIds.PLACEHOLDER.equals(person);
            if (person != null && !held) {
                once(seen, person, row, id);
            }
            Map<String, Object> values = names.map(i -> value(row, fields.get(i)));
            @Nullable Object[] measured = new Object[measuredFields.size()];
            Arrays.setAll(measured, i -> value(row, measuredFields.get(i)));
            Subject subject = subject(row, birth, entry, exit, event, values);
            if (person == null || subject == null) {
                return;
            }
            Consumer<String> report = name -> {
                List<Amendment> amendments = new ArrayList<>(1 + measured.length);
                amendments.add(new Amendment.Enrolment(name, subject));
                for (int i = 0; i < measured.length; i++) {
                    if (measured[i] != null) {
                        amendments.add(new Amendment.Measurement(
                                name, measuredFields.get(i).variable().name(), measured[i]));
                    }
                }
                sink.acceptPerson(row.number(), amendments);
            };
            if (held) {
                unknown.hold(row.number(), subject, report);
            } else {
                report.accept(person);
            }
        });
        unknown.release(table, id, seen);
        if (looksLikeDays) {
            table.warn(
                    "its times are plain numbers that look like days, as a spreadsheet's unformatted dates do. Ages, lags and periodYears are then in days too; if they are dates, write them as dates.");
        }
    }

    private @Nullable Object value(Row row, Field field) {
        Column column = field.column();
        Object value = row.value(column, field.variable());
        if (value == null && field.inDesign()) {
            row.require(column, "; the design needs it for everyone");
        } else if (value != null && field.inDesign() && !study.design().hasStratumFor(field.variable(), value)) {
            row.error(
                    column, column.name() + " " + Words.quote(value.toString()) + " is not one of the design's strata");
            return null;
        }
        return value;
    }

    private List<Field> fields(Table table) {
        List<Field> fields = new ArrayList<>();
        for (Variable.Fixed variable : variables) {
            Column.Kind kind = MeasurementsReader.kindOf(variable);
            boolean inDesign = study.design().variables().contains(variable);
            if (!variable.measured()) {
                fields.add(new Field(variable, table.required(variable.column(), kind), inDesign));
            } else if (offline) {
                fields.add(new Field(variable, table.optional(variable.column(), kind), inDesign));
            } else if (table.has(variable.column())) {
                table.warn(variable.name()
                        + " is a measured variable, so its column was not stored; send it as measurements.");
            }
        }
        return fields;
    }

    /** A date of birth is read only if the study needs or names it, so that it is not stored without cause. */
    private Column time(Table table, SubjectColumn which, boolean needed) {
        String name = study.column(which);
        if (study.design().base() != null) {
            return new Column(name, -1);
        }
        if (needed || study.names(which)) {
            return table.required(name, Column.Kind.TIME);
        }
        return which == SubjectColumn.BIRTH ? new Column(name, -1) : table.optional(name, Column.Kind.TIME);
    }

    private @Nullable Subject subject(
            Row row, Column birth, Column entry, Column exit, Column event, Map<String, Object> values) {
        if (study.timescale() == Timescale.AGE) {
            row.require(birth, "; the age scale needs it");
        }
        if (entry.present()) {
            row.require(entry, "; give everyone an entry, or leave the column out");
        }
        Moment born = row.time(birth);
        Moment entered = row.time(entry);
        Moment left = study.design().base() != null ? Moment.of(0) : row.time(exit);
        boolean failed = row.flag(event, study.eventValues(), "; list the codes that mean a case under eventValues");
        if (failed && exit.present()) {
            row.require(exit, ", but a case needs the time of its event");
        }
        inOrder(row, entry, entered, exit, left);
        if (study.timescale() == Timescale.AGE) {
            inOrder(row, birth, born, entered != null ? entry : exit, entered != null ? entered : left);
        }
        if (left != null && !left.date()) {
            looksLikeDays |= (born != null && left.value() - born.value() > OLDEST)
                    || (study.design().periodYears() > 0 && left.value() > LAST_YEAR);
        }
        return row.valid() ? new Subject(born, entered, left, failed, values) : null;
    }

    static void inOrder(Row row, Column earlier, @Nullable Moment first, Column later, @Nullable Moment second) {
        if (first != null && second != null && second.value() < first.value()) {
            row.error(later, later.name() + " " + second + " is before " + earlier.name() + " " + first);
        }
    }
}
