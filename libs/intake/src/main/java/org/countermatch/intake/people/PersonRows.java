package org.countermatch.intake.people;

import java.io.IOException;
import java.io.UncheckedIOException;
import org.countermatch.intake.grouping.GroupedRows;
import org.countermatch.intake.table.Table;

/** A table's rows as numbers, kept until the last has been read, and then taken person by person. */
final class PersonRows implements AutoCloseable {
    private final Table table;
    private final GroupedRows rows;

    PersonRows(Table table, int width) {
        this.table = table;
        rows = new GroupedRows(width);
    }

    void add(int person, double[] row) {
        try {
            rows.add(person, row);
        } catch (IOException e) {
            throw table.tooLargeToHold();
        }
    }

    void forEachPerson(GroupedRows.Visitor visitor) {
        table.collecting(() -> {
            try {
                rows.forEachPerson(visitor);
            } catch (IOException e) {
                throw table.tooLargeToHold();
            }
        });
    }

    @Override
    public void close() {
        try {
            rows.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
