package org.countermatch.intake.people;

import java.util.List;
import java.util.Objects;
import org.countermatch.core.cohort.Batch;
import org.countermatch.core.cohort.Ids;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.intake.doubt.Likeness;
import org.countermatch.intake.table.Column;
import org.countermatch.intake.table.Table;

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
    void read(Table table, BatchWriter out) {
        Column id = id(table);
        Column name = table.optional("variable", Column.Kind.TEXT);
        table.expect(
                name.name(),
                Likeness.named(name.name()).or(header -> header.matches("(?i)var|analyte|assay|marker")),
                "rename it");
        Column reason = table.optional("reason", Column.Kind.TEXT);
        List<String> measured = study.variables().values().stream()
                .filter(Variable::measured)
                .map(Variable::name)
                .toList();
        Batch batch = out.batch();
        Ids ids = batch.people().ids();
        table.forEach(row -> {
            int person = row.addId(id, ids);
            String variable =
                    row.isMissing(name) ? Person.EVERY_VARIABLE : oneOf(row, name, measured, "measured variables");
            String why = Objects.requireNonNullElse(row.text(reason), "");
            if (person >= 0 && variable != null) {
                long earlier = batch.addSourceRow(person, variable, row.number());
                if (earlier != 0) {
                    row.error(id, repeated(named(id, ids, person), earlier));
                }
                batch.people().unmeasurable().column(variable).set(person, why);
            }
        });
    }
}
