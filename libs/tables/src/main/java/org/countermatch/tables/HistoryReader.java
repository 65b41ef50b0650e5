package org.countermatch.tables;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.countermatch.core.Moment;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.cohort.HistoryEntry;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.Variable;

/** A row for each change of a history. A row with no time and no value says that the history is complete and empty. */
final class HistoryReader extends PersonReader {
    HistoryReader(Study study) {
        super(study);
    }

    @Override
    List<String> columns() {
        return List.of("variable", "time", "value");
    }

    @Override
    void read(Table table, Sink sink) {
        Column id = id(table);
        Column name = table.required("variable", Column.Kind.TEXT);
        Column time = table.required("time", Column.Kind.TIME);
        Column value = table.required("value", Column.Kind.NUMBER);
        List<String> histories = study.variables().values().stream()
                .filter(Variable.History.class::isInstance)
                .map(Variable::name)
                .toList();
        Series<HistoryEntry> series = new Series<>();
        Map<List<Object>, Long> seen = new HashMap<>();
        table.forEach(row -> {
            String person = row.requiredText(id);
            String variable = oneOf(row, name, histories, "history variables");
            if (!row.isMissing(time) || !row.isMissing(value)) {
                row.require(time, ", but the row has a value");
                row.require(value, ", but the row has a time");
            }
            Moment when = row.time(time);
            Double number = row.number(value);
            if (person != null && variable != null && row.valid()) {
                if (when != null) {
                    once(
                            seen,
                            List.of(person, variable, when),
                            row,
                            time,
                            () -> variable + " of " + Words.quote(person) + " at " + when);
                }
                series.add(
                        row,
                        name,
                        new Series.Key(person, variable),
                        when == null || number == null ? null : new HistoryEntry(when, number));
            }
        });
        series.report(sink, (key, entries) -> new Amendment.HistoryReport(key.id(), key.name(), entries));
    }
}
