package org.countermatch.tables;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.Variable;

/** People who cannot be measured: for one variable, or for all if the row names none. */
final class UnmeasurableReader extends PersonReader {
    UnmeasurableReader(Study study) {
        super(study);
    }

    @Override
    List<String> columns() {
        return List.of("variable", "reason");
    }

    @Override
    void read(Table table, Sink sink) {
        Column id = id(table);
        Column name = table.optional("variable", Column.Kind.TEXT);
        Column reason = table.optional("reason", Column.Kind.TEXT);
        List<String> measured = study.variables().values().stream()
                .filter(Variable::measured)
                .map(Variable::name)
                .toList();
        Map<List<String>, Long> seen = new HashMap<>();
        table.forEach(row -> {
            String person = row.requiredText(id);
            String variable =
                    row.isMissing(name) ? Person.EVERY_VARIABLE : oneOf(row, name, measured, "measured variables");
            String why = Objects.requireNonNullElse(row.text(reason), "");
            if (person != null && variable != null) {
                once(seen, List.of(person, variable), row, id, () -> id.name() + " " + Words.quote(person));
                sink.accept(row.number(), new Amendment.Unmeasurable(person, variable, why));
            }
        });
    }
}
