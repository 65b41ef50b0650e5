package org.countermatch.sources.omop;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.core.codes.Coding;
import org.countermatch.intake.table.Row;

/** The columns of a table of events that change what its records mean, and any others that a list asks for. */
record Qualifiers(Domain domain, Set<String> asked) {
    private static final List<String> STATUS = List.of("condition_status_concept_id", "condition_status_source_value");
    private static final String RESULT = "value_as_concept_id";
    private static final String UNIT = "unit_source_value";
    private static final String UNIT_CONCEPT = "unit_concept_id";
    private static final String OPERATOR = "operator_concept_id";
    private static final String AS_REPORTED = "value_source_value";
    private static final Map<String, String> SIGNS =
            Map.of("4171756", "<", "4171754", "<", "4172704", ">", "4171755", ">");

    /** A table may lack any of them. */
    Stream<String> columns() {
        return Stream.of(
                        STATUS.stream(),
                        Stream.of(RESULT, UNIT, UNIT_CONCEPT, OPERATOR, AS_REPORTED),
                        asked.stream().map(this::column))
                .flatMap(names -> names);
    }

    Map<String, String> of(CdmTables.CdmRow row) {
        Map<String, String> values = new HashMap<>();
        asked.forEach(name -> values.put(name, Objects.toString(row.id(column(name)), "")));
        values.put(
                Coding.STATUS,
                STATUS.stream()
                        .map(column -> known(row, column))
                        .filter(text -> !text.isEmpty())
                        .collect(Collectors.joining("|")));
        values.put(Coding.VALUE_CONCEPT, known(row, RESULT));
        String unit = known(row, UNIT);
        values.put(Coding.UNIT, unit.isEmpty() ? known(row, UNIT_CONCEPT) : unit);
        values.put(
                Coding.COMPARATOR, SIGNS.getOrDefault(known(row, OPERATOR), Row.Bound.signOf(known(row, AS_REPORTED))));
        return values;
    }

    /** Each table has its own name for the type. */
    private String column(String name) {
        return name.equals("type") ? domain.prefix() + "_type_concept_id" : name;
    }

    /** The concept 0 is none. */
    private static String known(CdmTables.CdmRow row, String column) {
        String text = row.id(column);
        return text == null || text.equals("0") ? "" : text;
    }
}
