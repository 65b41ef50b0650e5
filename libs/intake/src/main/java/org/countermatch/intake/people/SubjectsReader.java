package org.countermatch.intake.people;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.Ids;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.table.RowLayout;
import org.countermatch.core.study.table.SubjectColumn;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.intake.doubt.Roles;
import org.countermatch.intake.table.Column;
import org.countermatch.intake.table.Table;

/** A row for each person, or start-stop rows: follow-up, and the variables that are known for everyone. */
final class SubjectsReader extends PersonReader {

    private final boolean offline;
    private final List<Variable.Fixed> variables;
    private boolean repeats;

    SubjectsReader(Study study, boolean offline) {
        super(study);
        this.offline = offline;
        variables = Stream.concat(
                        study.variables().values().stream(),
                        Stream.ofNullable(study.design().base()))
                .filter(variable -> !variable.readsPanel())
                .flatMap(variable -> variable.asColumn().stream())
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
    void read(Table table, BatchWriter out) {
        Column id = idOrNone(table);
        FollowUpColumns followUp = new FollowUpColumns(study, table, offline);
        table.identifiedBy(id);
        SubjectCells cells = new SubjectCells(table, study.design(), fields(table));
        if (study.rows() == RowLayout.INTERVALS) {
            readIntervals(table, id, followUp, cells, out);
        } else {
            readPeople(table, id, followUp, cells, out);
        }
    }

    private void readPeople(Table table, Column id, FollowUpColumns followUp, SubjectCells cells, BatchWriter out) {
        Ids ids = out.allIds();
        FirstRows seen = new FirstRows();
        UnknownIds unknown = new UnknownIds();
        table.forEach(row -> {
            boolean held = offline && row.hasId(id, UnknownIds.PLACEHOLDER);
            int person = held ? -1 : id.present() ? row.addId(id, ids) : ids.add(Long.toString(table.rows()));
            long earlier = person < 0 ? 0 : seen.add(person, row.number());
            if (earlier != 0) {
                row.error(id, repeated(named(id, ids, person), earlier));
                repeats = true;
            }
            cells.readValues(row);
            followUp.read(row, cells);
            if (row.valid() && followUp.leavesOut(cells.eventCell, row.number())) {
                leftOut.add(held ? UnknownIds.PLACEHOLDER : ids.get(person));
            } else if (row.valid() && !held && Double.isNaN(cells.eventDate)) {
                int place = out.next(ids, person, row.number(), 1);
                cells.writeTo(out.batch().people(), place);
            } else if (row.valid()) {
                SubjectRow read = cells.toRow();
                Moment date = read.eventDate();
                Subject subject = date == null ? read.subject() : followUp.endAt(date, read.subject(), row.number());
                if (subject != null && held) {
                    unknown.hold(row.number(), subject, name -> enrol(ids, ids.add(name), read.with(subject), 1, out));
                } else if (subject != null) {
                    enrol(ids, person, read.with(subject), 1, out);
                }
            }
        });
        table.collecting(() -> unknown.release(table, id, ids));
        followUp.finish();
        if (repeats && followUp.entry.present()) {
            table.warn(
                    "ids repeat. If a person has a row for each stretch of follow-up, set \"rows: intervals\" in the study.");
        }
    }

    private void readIntervals(Table table, Column id, FollowUpColumns followUp, SubjectCells cells, BatchWriter out) {
        Ids ids = out.allIds();
        StartStopRows intervals = new StartStopRows(study, table, followUp);
        try (PersonRows rows = new PersonRows(table, cells.width())) {
            table.forEach(row -> {
                int person = row.addId(id, ids);
                cells.readValues(row);
                followUp.read(row, cells);
                if (row.valid()) {

                    rows.add(person, cells.pack());
                }
            });
            rows.forEachPerson((person, numbers, count) -> {
                SubjectRow joined = intervals.join(
                        ids.get(person),
                        IntStream.range(0, count)
                                .mapToObj(i ->
                                        cells.unpack(numbers, i * cells.width()).toRow())
                                .toList());
                if (joined != null) {
                    enrol(ids, person, joined, count, out);
                } else {
                    leftOut.add(ids.get(person));
                }
            });
        }
        intervals.finish();
    }

    private static void enrol(Ids ids, int person, SubjectRow row, int rowCount, BatchWriter out) {
        int place = out.next(ids, person, row.number(), rowCount);
        Cohort people = out.batch().people();
        people.setSubject(place, row.subject());
        row.measured()
                .forEach((variable, value) ->
                        people.measurements().column(variable).set(place, value));
    }

    /** An extract can do without ids. The services cannot, since a later upload has to say whom it corrects. */
    private Column idOrNone(Table table) {
        String name = study.column(SubjectColumn.ID);
        if (!offline || table.has(name) || study.names(SubjectColumn.ID) || study.rows() == RowLayout.INTERVALS) {
            return table.required(name, Column.Kind.TEXT);
        }
        if (study.variables().values().stream().anyMatch(variable -> variable.changes() && !variable.measured())
                || study.followUp() != null) {
            table.lacks(
                    name,
                    "there is no column \"id\", by which the study's other tables are joined",
                    ". Name it as columns.id, or add one");
            return new Column(name, -1);
        }
        table.expect(name, Roles::isLikeId, "name it as columns.id");
        table.warn(
                "there is no column \"id\", so the rows were numbered from 1, and each is one person. The draw and any"
                        + " other table's ids then go by the order of the rows. If a column holds ids, name it as columns.id.");
        return new Column(name, -1);
    }

    private List<SubjectCells.Field> fields(Table table) {
        List<SubjectCells.Field> fields = new ArrayList<>();
        for (Variable.Fixed variable : variables) {
            Column.Kind kind = MeasurementsReader.kindOf(variable);
            if (!variable.measured() || offline) {
                Column column = variable.measured()
                        ? table.optional(variable.column(), kind)
                        : table.required(variable.column(), kind);
                if (variable.measured()) {
                    MeasurementsReader.expect(table, variable, variable.column());
                }
                fields.add(new SubjectCells.Field(
                        variable,
                        column,
                        variable.asCategory()
                                .map(category -> table.variables.category(column, category))
                                .orElse(null),
                        kind == Column.Kind.NUMBER ? table.variables.number(column, variable) : null,
                        study.design().variables().contains(variable)));
            } else if (table.has(variable.column())) {
                table.warn(variable.name()
                        + " is a measured variable, so its column was not stored; send it as measurements.");
            }
        }
        fields.sort(Comparator.comparing(field -> field.variable().measured()));
        return fields;
    }
}
