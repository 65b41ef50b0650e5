package org.countermatch.tables;

import java.util.List;
import java.util.Optional;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.study.Study;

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
    void read(Table table, Sink sink) {
        Column id = id(table);
        table.forEach(row -> Optional.ofNullable(row.requiredText(id))
                .ifPresent(person -> sink.accept(row.number(), new Amendment.Retraction(person))));
    }
}
