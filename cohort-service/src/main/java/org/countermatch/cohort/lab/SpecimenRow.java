package org.countermatch.cohort.lab;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.countermatch.core.lab.Specimen;
import org.countermatch.core.study.variable.BelowDetection;
import org.countermatch.intake.BatchTables;
import org.countermatch.io.json.Json;
import org.jspecify.annotations.Nullable;

/** One place of a batch, and what the assay lab found there. */
@Entity(name = "Specimen")
@IdClass(SpecimenRow.Key.class)
public class SpecimenRow {
    @Id
    String study = "";

    @Id
    String code = "";

    int batch;
    int position;
    /** Null once they are erased. */
    @Nullable
    String person;

    boolean duplicate;
    /** The JSON of {@link Results}; null until there are any. */
    @Nullable
    String results;

    /** What identifies one. */
    public record Key(String study, String code) {}

    record Results(Map<String, Object> values) {}

    Map<String, Object> values() {
        return values(results);
    }

    static Map<String, Object> values(@Nullable String results) {
        return results == null ? Map.of() : Json.read(results, Results.class).values();
    }

    /** With none, the specimen is owed again. */
    void keep(Map<String, Object> values) {
        results = values.isEmpty() ? null : Json.write(new Results(new TreeMap<>(values)));
    }

    /** A new value takes the place of an earlier one, and of any limit that that was below. */
    void record(Map<String, Object> found) {
        Map<String, Object> values = new TreeMap<>(values());
        found.keySet().forEach(variable -> values.remove(BelowDetection.limitOf(variable)));
        values.putAll(found);
        results = Json.write(new Results(values));
    }

    BatchTables.Place place() {
        return new BatchTables.Place(batch, position, new Specimen(code, Objects.toString(person, ""), duplicate));
    }
}
