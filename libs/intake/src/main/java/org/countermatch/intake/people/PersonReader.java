package org.countermatch.intake.people;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Ids;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.table.SubjectColumn;
import org.countermatch.intake.table.Column;
import org.countermatch.intake.table.Row;
import org.countermatch.intake.table.Table;
import org.jspecify.annotations.Nullable;

/** Turns the rows of one kind of table into batches. */
public abstract class PersonReader {
    final Study study;

    /** The people whom the table has, but who are not to be in the cohort. */
    final List<String> leftOut = new ArrayList<>();

    PersonReader(Study study) {
        this.study = study;
    }

    /** The columns that the header may have, apart from the id. */
    abstract List<String> columns();

    abstract void read(Table table, BatchWriter out);

    final List<String> wanted() {
        return Stream.concat(Stream.of(study.column(SubjectColumn.ID), "id"), columns().stream())
                .distinct()
                .toList();
    }

    /** Beside the subjects table, the id column is "id", or else has the name that it has there. */
    final Column id(Table table) {
        String own = study.column(SubjectColumn.ID);
        Column id = table.required(!table.has("id") && table.has(own) ? own : "id", Column.Kind.TEXT);
        table.identifiedBy(id);
        return id;
    }

    /** The declared name that a cell spells in any letter case; null, with an error, for any other. */
    static @Nullable String oneOf(Row row, Column column, Collection<String> names, String what) {
        String given = row.requiredText(column);
        if (given == null || names.contains(given)) {
            return given;
        }
        String name = names.stream().filter(given::equalsIgnoreCase).findFirst().orElse(null);
        if (name == null) {
            row.error(
                    column,
                    column.name() + " " + Words.quote(given) + " is not among the study's " + what
                            + (names.isEmpty() ? "; it has none" : ": " + Words.list(names)));
        }
        return name;
    }

    /** The error for a row that says what an earlier one did. */
    public static String repeated(String what, long earlier) {
        return what + " is repeated from row " + earlier;
    }

    static String named(Column id, Ids ids, int person) {
        return id.name() + " " + Words.quote(ids.get(person));
    }
}
