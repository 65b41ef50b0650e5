package org.countermatch.tables;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.countermatch.core.Moment;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.cohort.Values;
import org.countermatch.core.study.RowLayout;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.SubjectColumn;
import org.countermatch.core.study.Variable;
import org.jspecify.annotations.Nullable;

/** A row for each person, or start-stop rows: follow-up, and the variables that are known for everyone. */
final class SubjectsReader extends PersonReader {
    private record Field(Variable variable, Column column, boolean inDesign) {}

    private final boolean offline;
    private final List<Variable.Fixed> variables;
    private boolean repeats;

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
        Column id = idOrNone(table);
        FollowUpColumns followUp = new FollowUpColumns(study, table);
        List<Field> all = fields(table);
        Function<Row, Map<String, Object>> values = valuesOf(all, false);
        Function<Row, Map<String, Object>> measurements = valuesOf(all, true);
        StartStopRows intervals =
                study.rows() == RowLayout.INTERVALS ? new StartStopRows(study, table, followUp) : null;
        FirstRows seen = new FirstRows();
        UnknownIds unknown = new UnknownIds();
        table.forEach(row -> {
            String person = id.present() ? row.requiredText(id) : Long.toString(table.rows());
            boolean held = offline && UnknownIds.PLACEHOLDER.equals(person);
            Long earlier = person == null || held || intervals != null ? null : seen.putIfAbsent(person, row.number());
            if (person != null && earlier != null) {
                row.error(id, id.name() + " " + Words.quote(person) + " is repeated from row " + earlier);
                repeats = true;
            }
            Map<String, Object> known = values.apply(row);
            Map<String, Object> measured = measurements.apply(row);
            Moment eventDate = followUp.eventDate(row);
            Subject given = followUp.read(row, known);
            Subject subject = given == null || eventDate == null || intervals != null
                    ? given
                    : followUp.endAt(eventDate, given, row.number());
            if (person == null || subject == null) {
                return;
            }
            SubjectRow read =
                    new SubjectRow(row.number(), subject, measured, intervals != null && row.isMissing(followUp.event));
            if (intervals != null) {
                intervals.add(person, read, eventDate);
            } else if (held) {
                unknown.hold(row.number(), subject, name -> enrol(name, read, sink));
            } else {
                enrol(person, read, sink);
            }
        });
        if (intervals != null) {
            intervals.release((person, read) -> enrol(person, read, sink));
            return;
        }
        unknown.release(table, id, seen);
        followUp.warn(0);
        if (repeats && followUp.entry.present()) {
            table.warn(
                    "ids repeat. If a person has a row for each stretch of follow-up, set \"rows: intervals\" in the study.");
        }
    }

    private static void enrol(String person, SubjectRow row, Sink sink) {
        List<Amendment> amendments = new ArrayList<>(2);
        amendments.add(new Amendment.Enrolment(person, row.subject()));
        row.measured().forEach((variable, value) -> amendments.add(new Amendment.Measurement(person, variable, value)));
        sink.acceptPerson(row.number(), amendments);
    }

    /** An extract can do without ids. The services cannot, since a later upload has to say whom it corrects. */
    private Column idOrNone(Table table) {
        String name = study.column(SubjectColumn.ID);
        if (!offline || table.has(name) || study.names(SubjectColumn.ID) || study.rows() == RowLayout.INTERVALS) {
            return table.required(name, Column.Kind.TEXT);
        }
        table.warn(
                "there is no column \"id\", so the rows were numbered from 1, and each is one person. The draw and any"
                        + " other table's ids then go by the order of the rows. If a column holds ids, name it as columns.id.");
        return new Column(name, -1);
    }

    private Function<Row, Map<String, Object>> valuesOf(List<Field> all, boolean measured) {
        List<Field> fields = all.stream()
                .filter(field -> field.variable().measured() == measured)
                .toList();
        Values.Names names = new Values.Names(
                fields.stream().map(field -> field.variable().name()).toList());
        return row -> names.map(i -> value(row, fields.get(i)));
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
}
