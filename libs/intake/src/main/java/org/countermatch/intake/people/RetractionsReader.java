package org.countermatch.intake.people;

import java.util.List;
import org.countermatch.core.cohort.Batch;
import org.countermatch.core.study.Study;
import org.countermatch.intake.table.Column;
import org.countermatch.intake.table.Table;

/** The ids of people to take out of the cohort. */
final class RetractionsReader extends PersonReader {
    RetractionsReader(Study study) {
        super(study);
    }

    @Override
    List<String> columns() {
        return List.of();
    }

    @Override
    void read(Table table, BatchWriter out) {
        Column id = id(table);
        Batch batch = out.batch();
        table.forEach(row -> {
            int person = row.addId(id, batch.people().ids());
            if (person >= 0) {
                batch.addSourceRow(person, row.number());
            }
        });
    }
}
