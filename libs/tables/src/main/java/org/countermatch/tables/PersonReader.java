package org.countermatch.tables;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.SubjectColumn;
import org.jspecify.annotations.Nullable;

/** Turns the rows of one kind of table into amendments. */
abstract class PersonReader {
    final Study study;

    PersonReader(Study study) {
        this.study = study;
    }

    /** Takes the amendments with their rows, and passes them on person by person. */
    static final class Sink {
        private final String source;
        private final Recipient recipient;
        private final Map<String, List<Report>> waiting = new LinkedHashMap<>();

        Sink(String source, Recipient recipient) {
            this.source = source;
            this.recipient = recipient;
        }

        /** For a person whom a later row may come back to. */
        void accept(long row, Amendment amendment) {
            waiting.computeIfAbsent(amendment.id(), id -> new ArrayList<>(1)).add(new Report(source, row, amendment));
        }

        /** For a person's only row. */
        void acceptPerson(long row, List<Amendment> amendments) {
            List<Report> reports = new ArrayList<>(amendments.size());
            for (Amendment amendment : amendments) {
                reports.add(new Report(source, row, amendment));
            }
            recipient.accept(reports);
        }

        void finish() {
            waiting.values().forEach(recipient::accept);
            recipient.finish();
        }
    }

    /** The columns that the header may have, apart from the id. */
    abstract List<String> columns();

    abstract void read(Table table, Sink sink);

    final List<String> wanted() {
        return Stream.concat(Stream.of(study.column(SubjectColumn.ID), "id"), columns().stream())
                .distinct()
                .toList();
    }

    /** Beside the subjects table, the id column is "id", or else has the name that it has there. */
    final Column id(Table table) {
        String own = study.column(SubjectColumn.ID);
        return table.required(!table.has("id") && table.has(own) ? own : "id", Column.Kind.TEXT);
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

    /** Reports a row whose key an earlier row had. */
    static <K> void once(Map<K, Long> rows, K key, Row row, Column column, Supplier<String> what) {
        repeated(rows.putIfAbsent(key, row.number()), row, column, what);
    }

    static void once(FirstRows rows, String person, Row row, Column id) {
        repeated(rows.putIfAbsent(person, row.number()), row, id, () -> id.name() + " " + Words.quote(person));
    }

    private static void repeated(@Nullable Long earlier, Row row, Column column, Supplier<String> what) {
        if (earlier != null) {
            row.error(column, what.get() + " is repeated from row " + earlier);
        }
    }
}
