package org.countermatch.sources.omop;

import java.time.LocalDate;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.countermatch.core.codes.Coding;
import org.countermatch.sources.delivery.DeliveryWriter;
import org.countermatch.tables.Limits;
import org.jspecify.annotations.Nullable;

/**
 * A table of clinical events.
 *
 * @param name the system of its records, and what its columns start with
 * @param end with {@code value}, a column that the table may lack
 */
record Domain(String name, String table, String date, String end, String value) {
    /** Starts the code of a record that has no source value, and so goes by its concept's id. */
    static final String CONCEPT_MARK = "#";

    static final List<Domain> ALL = List.of(
            new Domain("condition", "condition_occurrence", "condition_start_date", "condition_end_date", ""),
            new Domain("drug", "drug_exposure", "drug_exposure_start_date", "drug_exposure_end_date", "quantity"),
            new Domain("procedure", "procedure_occurrence", "procedure_date", "procedure_end_date", "quantity"),
            new Domain("measurement", "measurement", "measurement_date", "", "value_as_number"),
            new Domain("observation", "observation", "observation_date", "", "value_as_number"));

    private static final String PERSON = "person_id";
    private static final String SUPPLY = "days_supply";
    private static final DeliveryWriter.Doubt UNPLACED = new DeliveryWriter.Doubt(
            "record has no person or no date", "records have no person or no date", "They were left out.");

    void read(CdmTables tables, Lineage lineage, DeliveryWriter out) {
        String rowId = table + "_id";
        Codes codes = new Codes(name, name, lineage);
        tables.scan(
                table,
                List.of(PERSON, date, codes.concept),
                Stream.of(rowId, codes.sourceValue, codes.sourceConcept, end, value, SUPPLY)
                        .filter(column -> !column.isEmpty())
                        .toList(),
                new CdmTables.Wanted(
                        out.request().filter(), List.of(codes.concept, codes.sourceConcept), codes.sourceValue),
                row -> {
                    Coding coding = codes.of(row);
                    if (!out.wants(coding, "")) {
                        return;
                    }
                    String person = row.id(PERSON);
                    LocalDate day = row.date(date);
                    String key = table + "/" + Objects.toString(row.id(rowId), "");
                    if (person == null || day == null) {
                        out.count(UNPLACED, key);
                        return;
                    }
                    // Real extracts use one row id for several records.
                    out.record(
                            key + "/" + person + "/" + day + "/" + row.id(codes.concept) + "/" + coding.code(),
                            person,
                            day,
                            coding,
                            endOf(row, day),
                            value.isEmpty() ? null : row.number(value));
                });
    }

    private @Nullable LocalDate endOf(CdmTables.CdmRow row, LocalDate start) {
        LocalDate given = end.isEmpty() ? null : row.date(end);
        Double supply = given == null ? row.number(SUPPLY) : null;
        return supply != null && supply > 0 && supply < Short.MAX_VALUE ? start.plusDays(Math.round(supply)) : given;
    }

    /** The three columns that say what a row is of. */
    static final class Codes {
        final String concept;
        final String sourceValue;
        final String sourceConcept;
        private final String system;
        private final Lineage lineage;
        private final Map<List<@Nullable String>, Coding> known = new HashMap<>();

        Codes(String prefix, String system, Lineage lineage) {
            concept = prefix + "_concept_id";
            sourceValue = prefix + "_source_value";
            sourceConcept = prefix + "_source_concept_id";
            this.system = system;
            this.lineage = lineage;
        }

        Coding of(CdmTables.CdmRow row) {
            return known.computeIfAbsent(
                    Arrays.asList(row.text(sourceValue), row.text(concept), row.text(sourceConcept)), cells -> {
                        String code = Objects.requireNonNullElse(
                                        row.text(sourceValue), CONCEPT_MARK + Objects.toString(row.id(concept), "0"))
                                .replaceAll("\\p{Cc}", " ");
                        return new Coding(
                                code.substring(0, Math.min(code.length(), Limits.TEXT_CHARACTERS)),
                                system,
                                "",
                                lineage.of(row.id(concept), row.id(sourceConcept)),
                                "",
                                "");
                    });
        }
    }
}
