package org.countermatch.intake.people;

import java.util.Arrays;
import java.util.List;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.series.HistorySeries;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.intake.table.Column;
import org.countermatch.intake.table.PlaceholderWatch;
import org.countermatch.intake.table.Row;
import org.countermatch.intake.table.Table;
import org.jspecify.annotations.Nullable;

/** A row for each change of a history. A row with no time and no value says that the history is complete and empty. */
final class HistoryReader extends SeriesReader {
    private int unknown;

    HistoryReader(Study study) {
        super(study, Variable.Source.HISTORY, 2, 1);
    }

    @Override
    List<String> columns() {
        return List.of("variable", "time", "value");
    }

    @Override
    public void read(Table table, BatchWriter out) {
        Column id = id(table);
        Column name = table.required("variable", Column.Kind.TEXT);
        Column time = table.required("time", Column.Kind.TIME);
        Column value = table.required("value", Column.Kind.NUMBER);
        PlaceholderWatch times = table.watchTimes(time);
        Entries changes = new Entries() {
            @Override
            public void read(Row row, @Nullable String variable, double[] numbers, int at) {
                if (!row.isMissing(time) || !row.isMissing(value)) {
                    row.require(time, ", but the row has a value");
                    row.require(value, ", but the row has a time");
                }
                numbers[at] = times.time(row);
                Variable history = variable == null ? null : study.variables().get(variable);
                numbers[at + 1] = history == null
                        ? row.numberOrNaN(value)
                        : table.variables.number(value, history).read(row);
            }

            @Override
            public void repeated(long row, long earlier, String variable, String person, double when) {
                table.error(
                        row,
                        time.name(),
                        PersonReader.repeated(
                                variable + " of " + Words.quote(person) + " at " + table.moment(when), earlier));
            }
        };
        read(table, id, name, "history variables", changes, out);
        if (unknown > 0) {
            table.warn(Words.count(unknown, "row has a value", "rows have values") + " listed as missing, and "
                    + (unknown == 1 ? "was" : "were") + " left out, so that the value before holds on.");
        }
    }

    @Override
    void store(Cohort people, int row, String name, double[] entries, boolean dates) {
        int size = 0;
        for (int at = 0; at < entries.length; at += 2) {
            if (Double.isNaN(entries[at + 1])) {
                unknown++;
            } else {
                entries[size++] = entries[at];
                entries[size++] = entries[at + 1];
            }
        }
        people.histories()
                .column(name)
                .set(row, new HistorySeries(size == entries.length ? entries : Arrays.copyOf(entries, size), dates));
    }
}
