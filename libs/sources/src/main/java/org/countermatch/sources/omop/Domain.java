package org.countermatch.sources.omop;

import java.time.LocalDate;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.countermatch.core.codes.CodeFilter;
import org.countermatch.core.codes.Coding;
import org.countermatch.io.Limits;
import org.countermatch.sources.delivery.DeliveryWriter;
import org.jspecify.annotations.Nullable;

/**
 * A table of clinical events.
 *
 * @param name the system of its records
 * @param prefix what its columns of codes start with
 * @param end with {@code value}, a column that the table may lack
 */
record Domain(String name, String table, String prefix, String date, String end, String value) {
    /** Starts the code of a record that has no source value, and so goes by its concept's id. */
    static final String CONCEPT_MARK = "#";

    private static final String ERAS = "drugEra";
    private static final String VISITS = "visit";
    private static final String DEVICES = "device";

    static final List<Domain> ALL = List.of(
            new Domain(
                    "condition", "condition_occurrence", "condition", "condition_start_date", "condition_end_date", ""),
            new Domain(
                    "drug", "drug_exposure", "drug", "drug_exposure_start_date", "drug_exposure_end_date", "quantity"),
            new Domain(
                    "procedure",
                    "procedure_occurrence",
                    "procedure",
                    "procedure_date",
                    "procedure_end_date",
                    "quantity"),
            new Domain("measurement", "measurement", "measurement", "measurement_date", "", "value_as_number"),
            new Domain("observation", "observation", "observation", "observation_date", "", "value_as_number"),
            new Domain(VISITS, "visit_occurrence", VISITS, "visit_start_date", "visit_end_date", ""),
            new Domain(
                    DEVICES,
                    "device_exposure",
                    DEVICES,
                    "device_exposure_start_date",
                    "device_exposure_end_date",
                    "quantity"),
            new Domain(ERAS, "drug_era", "drug", "drug_era_start_date", "drug_era_end_date", ""));

    private static final String PERSON = "person_id";
    private static final String SUPPLY = "days_supply";
    private static final DeliveryWriter.Doubt UNPLACED = new DeliveryWriter.Doubt(
            "record has no person or no date", "records have no person or no date", "They were left out.");
    private static final DeliveryWriter.Doubt REVERSED = new DeliveryWriter.Doubt(
            "drug exposure has a negative supply or quantity",
            "drug exposures have a negative supply or quantity",
            "That is a reversed claim, so they were left out.");

    /** Eras repeat the exposures, and are read only if they are named. Visits and devices are also read for concepts. */
    boolean isWanted(CodeFilter filter) {
        return filter.names(name)
                || (!name.equals(ERAS)
                        && (!filter.concepts().isEmpty() || !(name.equals(VISITS) || name.equals(DEVICES))));
    }

    void read(CdmTables tables, Lineage lineage, DeliveryWriter out) {
        String rowId = table + "_id";
        Codes codes = new Codes(prefix, name, lineage);
        Qualifiers qualifiers = new Qualifiers(this, out.request().filter().columns());
        Map<String, Integer> unnumbered = new HashMap<>();
        tables.scan(
                table,
                List.of(PERSON, date, codes.concept),
                Stream.concat(
                                Stream.of(rowId, codes.sourceValue, codes.sourceConcept, end, value, SUPPLY),
                                qualifiers.columns())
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
                    String id = row.id(rowId);
                    String key = table + "/" + Objects.toString(id, "");
                    Double amount = value.isEmpty() ? null : row.number(value);
                    Double supply = row.number(SUPPLY);
                    if (person == null || day == null) {
                        out.count(UNPLACED, key);
                    } else if (name.equals("drug")
                            && ((supply != null && supply < 0) || (amount != null && amount < 0))) {
                        out.count(REVERSED, key);
                    } else {
                        // Real extracts use one row id for several records, or have none.
                        key += "/" + person + "/" + day + "/" + row.id(codes.concept) + "/" + coding.code();
                        if (id == null) {
                            key += "/" + amount + "/" + supply;
                            key += "/" + unnumbered.merge(key, 1, Integer::sum);
                        }
                        out.record(key, person, day, coding.with(qualifiers.of(row)), endOf(row, day, supply), amount);
                    }
                });
    }

    private @Nullable LocalDate endOf(CdmTables.CdmRow row, LocalDate start, @Nullable Double supply) {
        LocalDate given = end.isEmpty() ? null : row.date(end);
        return given == null && supply != null && supply > 0 && supply < Short.MAX_VALUE
                ? start.plusDays(Math.max(0, Math.round(supply) - 1))
                : given;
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
            // A visit's source value is often its number, and no code.
            sourceValue = system.equals(VISITS) ? "visit_code" : prefix + "_source_value";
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
