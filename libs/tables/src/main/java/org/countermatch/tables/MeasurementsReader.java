package org.countermatch.tables;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.Variable;
import org.jspecify.annotations.Nullable;

/**
 * A column for each measured variable, or the worklist with a "value" column added. An empty cell says nothing, so a
 * lab's partial file erases no earlier result.
 */
final class MeasurementsReader extends PersonReader {
    private final Map<String, Variable.Fixed> variables = new LinkedHashMap<>();

    MeasurementsReader(Study study) {
        super(study);
        for (Variable variable : study.variables().values()) {
            if (variable.measured() && variable instanceof Variable.Fixed fixed) {
                variables.put(fixed.name(), fixed);
            }
        }
    }

    static Column.Kind kindOf(Variable variable) {
        return variable instanceof Variable.Category ? Column.Kind.TEXT : Column.Kind.NUMBER;
    }

    @Override
    List<String> columns() {
        return Stream.concat(
                        variables.values().stream().flatMap(variable -> Stream.of(variable.name(), variable.column())),
                        Stream.of("variable", "value"))
                .toList();
    }

    @Override
    void read(Table table, Sink sink) {
        Column id = id(table);
        Map<Variable, Column> columns = new LinkedHashMap<>();
        for (Variable.Fixed variable : variables.values()) {
            String name = table.has(variable.name()) ? variable.name() : variable.column();
            if (table.has(name)) {
                columns.put(variable, table.required(name, kindOf(variable)));
            }
        }
        if (columns.isEmpty() && table.has("variable") && table.has("value")) {
            readWorklist(table, id, sink);
            return;
        }
        if (columns.isEmpty()) {
            table.lacks(
                    null,
                    "there is no column for a measured variable ("
                            + (variables.isEmpty() ? "the study has none" : Words.list(variables.keySet())) + ")");
        }
        FirstRows seen = new FirstRows();
        table.forEach(row -> {
            String person = row.requiredText(id);
            if (person != null) {
                once(seen, person, row, id);
            }
            columns.forEach((variable, column) -> report(row, person, variable, column, sink));
        });
    }

    private void readWorklist(Table table, Column id, Sink sink) {
        Column name = table.required("variable", Column.Kind.TEXT);
        Column value = table.required("value", Column.Kind.NUMBER);
        Map<List<String>, Long> seen = new HashMap<>();
        table.forEach(row -> {
            String person = row.requiredText(id);
            String variable = oneOf(row, name, variables.keySet(), "measured numbers and categories");
            if (person != null && variable != null) {
                once(seen, List.of(person, variable), row, id, () -> variable + " of " + Words.quote(person));
                report(row, person, requireNonNull(variables.get(variable)), value, sink);
            }
        });
    }

    private static void report(Row row, @Nullable String person, Variable variable, Column column, Sink sink) {
        Object value = row.value(column, variable);
        if (person != null && value != null) {
            sink.accept(row.number(), new Amendment.Measurement(person, variable.name(), value));
        }
    }
}
