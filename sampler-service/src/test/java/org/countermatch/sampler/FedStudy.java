package org.countermatch.sampler;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.countermatch.service.delivery.Topic;
import org.countermatch.service.testing.StudyApi;
import org.countermatch.service.testing.Upstream;

/** The simulated study, told to the sampler as cohort-service would tell it. Each call returns once its revision is sampled. */
final class FedStudy {
    final StudyApi api;
    private final Upstream cohort;
    private final Map<String, Map<String, Object>> people = new HashMap<>();

    FedStudy(String id) {
        api = new StudyApi(id);
        cohort = new Upstream(Topic.COHORT_EVENTS, id);
        api.awaitRevision(cohort.commit("study", cohort.defined("""
                'variables': {'proxy': {'type': 'category'}, 'age': {'type': 'number'}, 'dose': {'type': 'number', 'measured': true}},
                'design': {'type': 'counterMatching', 'by': 'proxy', 'perStratum': 2}""")));
    }

    /** The table has the columns of {@link Simulated#subjects}. */
    JsonNode enrol(String subjects) {
        Map<String, Object> byId = new LinkedHashMap<>();
        subjects.lines()
                .skip(1)
                .map(line -> line.split(","))
                .forEach(cells -> byId.put(
                        cells[0],
                        Map.of(
                                "entry", Double.valueOf(cells[1]),
                                "exit", Double.valueOf(cells[2]),
                                "event", cells[3].equals("1"),
                                "values", Map.of("proxy", cells[4], "age", Double.valueOf(cells[5])))));
        return change("subjects", "subject", byId);
    }

    JsonNode measureWorklist() {
        return change(
                "measurements",
                "measurements",
                api.get("/worklist").get("worklist").findValuesAsText("id").stream()
                        .collect(Collectors.toMap(id -> id, id -> Map.of("dose", 1.0))));
    }

    /** Sets one part of a person's record, or with null takes it away. */
    JsonNode change(String cause, String id, String part, Object value) {
        return change(cause, part, Collections.singletonMap(id, value));
    }

    /** Returns the summary of the sample. */
    private JsonNode change(String cause, String part, Map<String, ?> byId) {
        List<Map<String, Object>> changed = new ArrayList<>();
        byId.forEach((id, value) -> {
            Map<String, Object> person = people.computeIfAbsent(id, absent -> new LinkedHashMap<>(Map.of("id", id)));
            person.compute(part, (key, before) -> value);
            changed.add(person);
        });
        return api.awaitRevision(cohort.commit(cause, new Upstream.Part("people.changed", Map.of("people", changed))))
                .get("summary");
    }
}
