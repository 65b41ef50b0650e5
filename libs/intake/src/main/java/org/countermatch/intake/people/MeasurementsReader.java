package org.countermatch.intake.people;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Batch;
import org.countermatch.core.cohort.Ids;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.variable.BelowDetection;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.intake.doubt.Likeness;
import org.countermatch.intake.table.Column;
import org.countermatch.intake.table.Row;
import org.countermatch.intake.table.Table;

/**
 * A column for each measured variable, or the worklist with a "value" column added. An empty cell says nothing, so a
 * lab's partial file erases no earlier result.
 */
public final class MeasurementsReader extends PersonReader {
    private final Map<String, Variable.Fixed> variables = new LinkedHashMap<>();

    MeasurementsReader(Study study) {
        super(study);
        for (Variable variable : study.variables().values()) {
            variable.asColumn()
                    .filter(fixed -> fixed.measured() && !fixed.readsPanel())
                    .ifPresent(fixed -> variables.put(fixed.name(), fixed));
        }
    }

    public static Column.Kind kindOf(Variable variable) {
        return variable.asCategory().isPresent() ? Column.Kind.TEXT : Column.Kind.NUMBER;
    }

    /** A measured variable may be absent from any one table, so a slip in its header would lose its values. */
    static void expect(Table table, Variable.Fixed variable, String name) {
        table.expect(
                name,
                Likeness.named(variable.name()).or(Likeness.named(variable.column())),
                "name it as variables." + variable.name() + ".column");
    }

    @Override
    List<String> columns() {
        return Stream.concat(
                        variables.values().stream().flatMap(variable -> Stream.of(variable.name(), variable.column())),
                        Stream.of("variable", "value"))
                .toList();
    }

    @Override
    void read(Table table, BatchWriter out) {
        Column id = id(table);
        Map<Variable, Column> columns = new LinkedHashMap<>();
        for (Variable.Fixed variable : variables.values()) {
            String name = table.has(variable.name()) ? variable.name() : variable.column();
            if (table.has(name)) {
                Column column = table.required(name, kindOf(variable));
                columns.put(variable, column);
                variable.asCategory().ifPresent(category -> table.variables.category(column, category));
            }
        }
        if (columns.isEmpty() && table.has("variable") && table.has("value")) {
            readWorklist(table, id, out.batch());
            return;
        }
        variables.values().stream()
                .filter(variable -> !columns.containsKey(variable))
                .forEach(variable -> expect(table, variable, variable.column()));
        if (columns.isEmpty()) {
            table.lacks(
                    null,
                    "there is no column for a measured variable ("
                            + (variables.isEmpty() ? "the study has none" : Words.list(variables.keySet())) + ")");
        }
        Batch batch = out.batch();
        Ids ids = batch.people().ids();
        columns.keySet().forEach(variable -> batch.people().measurements().column(variable.name()));
        table.forEach(row -> {
            int known = ids.size();
            int person = row.addId(id, ids);
            if (person >= known) {
                batch.addSourceRow(person, row.number());
            } else if (person >= 0) {
                row.error(id, repeated(named(id, ids, person), batch.sourceRow(person)));
            }
            columns.forEach((variable, column) -> store(row, column, batch, person, variable));
        });
    }

    private void readWorklist(Table table, Column id, Batch batch) {
        Column name = table.required("variable", Column.Kind.TEXT);
        Column value = table.required("value", Column.Kind.NUMBER);
        variables
                .values()
                .forEach(variable -> variable.asCategory()
                        .ifPresent(category -> table.variables
                                .category(value, category)
                                .onlyIn(row -> row.peek(name).equalsIgnoreCase(category.name()))));
        Ids ids = batch.people().ids();
        table.forEach(row -> {
            int person = row.addId(id, ids);
            String given = oneOf(row, name, variables.keySet(), "measured numbers and categories");
            if (person >= 0 && given != null) {
                long earlier = batch.addSourceRow(person, given, row.number());
                if (earlier != 0) {
                    row.error(id, repeated(given + " of " + Words.quote(ids.get(person)), earlier));
                }
                Variable variable = requireNonNull(variables.get(given));
                store(row, value, batch, person, variable);
            }
        });
    }

    /** Puts a cell among a person's measurements, unless it is empty. */
    public static void store(Row row, Column column, Batch batch, int person, Variable variable) {
        Object value = row.value(column, variable);
        if (person >= 0 && value != null) {
            batch.people().measurements().column(variable.name()).set(person, value);
            Optional.ofNullable(row.limit(column, variable))
                    .ifPresent(limit -> batch.people()
                            .measurements()
                            .column(BelowDetection.limitOf(variable.name()))
                            .set(person, limit));
        }
    }
}
