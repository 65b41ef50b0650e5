package org.countermatch.intake.records;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.countermatch.core.codes.Coding;
import org.countermatch.core.study.CohortRules;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.table.RecordTable;
import org.countermatch.core.study.table.SubjectColumn;
import org.countermatch.core.study.variable.RecordCover;
import org.countermatch.core.study.variable.RecordSummary;
import org.countermatch.intake.doubt.Likeness;
import org.countermatch.intake.table.Column;
import org.countermatch.intake.table.Row;
import org.countermatch.intake.table.Table;

/** Where the parts of a record stand in one table's rows. */
final class RecordColumns {
    /** The names under which registers say whose code a record has. */
    private static final List<String> OF_SYSTEMS = List.of(
            "system",
            "code_system",
            "codesystem",
            "coding_system",
            "code_type",
            "vocabulary_id",
            "vocabulary",
            "icd_version",
            "icdversion",
            "dx_type");

    private static final List<String> OF_UNITS = List.of(Coding.UNIT, "units", "valueuom", "unit_source_value");
    private static final String REMEDY = "name it under recordTables";

    final Table table;
    final Column id;
    final Column date;
    final Column end;
    final Column value;
    final Column key;
    final Column deleted;
    final Column code;
    /** The columns of a {@link Coding} that the table has. */
    final Column[] ofCoding;
    /** By the name that lists know them by, the other columns that are read and that the table has. */
    final Map<String, Column> others = new TreeMap<>();
    /** Whether a row holds several records, or places for them. */
    final boolean shared;

    private final String statedSystem;
    private final Column system;
    private final Column otherCodes;
    private final Column concepts;
    private final Column histology;
    private final Column behaviour;

    RecordColumns(Study study, Table table, RecordTable layout, boolean shared) {
        this.table = table;
        this.shared = shared;
        statedSystem = layout.system();
        boolean deletesByKey = table.has(layout.header("key")) && table.has(layout.header("deleted"));
        BiFunction<String, Column.Kind, Column> usual = deletesByKey
                ? table::optional
                : (name, kind) -> table.required(name, kind, ". Give other headers under recordTables");
        id = usual.apply(named(layout, "id", List.of("id", study.column(SubjectColumn.ID))), Column.Kind.TEXT);
        date = usual.apply(layout.header("date"), Column.Kind.TIME);
        code = usual.apply(layout.header("code"), Column.Kind.TEXT);
        system = table.optional(named(layout, "system", OF_SYSTEMS), Column.Kind.TEXT);
        otherCodes = table.optional("otherCodes", Column.Kind.TEXT);
        concepts = table.optional("concepts", Column.Kind.TEXT);
        histology = table.optional(layout.header("histology"), Column.Kind.TEXT);
        behaviour = table.optional(layout.header("behaviour"), Column.Kind.TEXT);
        ofCoding = Stream.of(code, system, otherCodes, concepts, histology, behaviour)
                .filter(Column::present)
                .toArray(Column[]::new);
        end = table.optional(layout.header("end"), Column.Kind.TIME);
        value = table.optional(layout.header("value"), Column.Kind.NUMBER);
        key = table.optional(layout.header("key"), Column.Kind.TEXT);
        deleted = table.optional(layout.header("deleted"), Column.Kind.TEXT);
        Stream.concat(Coding.QUALIFIERS.stream(), study.codes().columns().stream())
                .forEach(name -> {
                    Column column = table.optional(
                            name.equals(Coding.UNIT) ? named(layout, name, OF_UNITS) : layout.header(name),
                            Column.Kind.TEXT);
                    if (column.present()) {
                        others.put(name, column);
                    }
                });
        table.identifiedBy(id);
        expectWhatIsNeeded(study);
    }

    /** Of the columns {@link #ofCoding} alone. */
    Coding coding(Row row) {
        String stated = text(row, system);
        return new Coding(
                text(row, code),
                stated.isEmpty() ? statedSystem : stated.matches("0?9|10") ? "icd" + Integer.parseInt(stated) : stated,
                words(row, otherCodes),
                words(row, concepts),
                text(row, histology),
                text(row, behaviour));
    }

    static String text(Row row, Column column) {
        return Objects.requireNonNullElse(row.text(column), "");
    }

    private void expectWhatIsNeeded(Study study) {
        table.expect(deleted.name(), Likeness.named("deleted"), REMEDY);
        CohortRules rules = study.followUp();
        if ((rules != null && rules.stopping() != null)
                || study.variables().values().stream().anyMatch(RecordCover.class::isInstance)) {
            table.expect(end.name(), Likeness.named("end"), REMEDY);
        }
        if (study.variables().values().stream()
                .anyMatch(variable -> variable instanceof RecordSummary summary && summary.readsValues())) {
            table.expect(value.name(), Likeness.named("value"), REMEDY);
            if (value.present() && !others.containsKey(Coding.UNIT)) {
                table.expect(
                        Coding.UNIT,
                        Likeness.named(Coding.UNIT).or(name -> name.matches("(?i).*(unit|uom)(s|_?id)?")),
                        REMEDY);
            }
        }
    }

    private String named(RecordTable layout, String column, List<String> usualNames) {
        return layout.headers()
                .getOrDefault(
                        column,
                        usualNames.stream().filter(table::has).findFirst().orElse(column));
    }

    private static String words(Row row, Column column) {
        String text = row.isMissing(column) ? null : row.plain(column);
        return text == null ? "" : text.replaceAll("[\\s\\p{Cc}]+", " ");
    }
}
