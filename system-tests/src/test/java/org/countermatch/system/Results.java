package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.countermatch.core.fit.Estimate;
import org.countermatch.io.json.Json;

/** What the gateway says of a study once it has caught up. */
record Results(
        String study,
        JsonNode status,
        String sets,
        String worklist,
        JsonNode changes,
        JsonNode estimate,
        JsonNode history) {
    /** A fit by other code may stop at another step. Nobody reports an estimate to so many digits. */
    private static final double REFITTED = 1e-6;

    static Results of(Api study) {
        JsonNode status = study.fitted();
        boolean sampled = !status.at("/study/design/type").asText().equals("fullCohort");
        JsonNode changes = study.get("/changes?limit=10000");
        assertThat(changes.hasNonNull("next")).isFalse();
        return new Results(
                study.id(),
                status,
                sampled ? study.csv("/sets") : "",
                study.csv("/worklist"),
                latest(changes.required("changes")),
                study.get("/estimates/main"),
                study.get("/estimates/main/history").required("estimates"));
    }

    long revision() {
        return status.get("revision").asLong();
    }

    /** Who is in which set, without their weights and values. */
    static List<String> places(String sets) {
        List<String> header = List.of(sets.lines().findFirst().orElseThrow().split(","));
        return sets.lines()
                .map(line -> line.split(",", -1))
                .map(cells -> cells[header.indexOf("set")] + " " + cells[header.indexOf("id")])
                .toList();
    }

    /**
     * The same definition, counts, sets, worklist, changes and coefficients as a release gave for the same data. The upgrade's own
     * revision shifts the numbers of later ones.
     */
    void assertAsIn(Results released, String when) {
        String where = study + " " + when + ": ";
        assertThat(sets).as(where + "sets").isEqualTo(released.sets);
        assertThat(worklist).as(where + "worklist").isEqualTo(released.worklist);
        ArrayNode unnumbered = JsonNodeFactory.instance.arrayNode();
        released.changes.forEach(change -> unnumbered.add(without(change, "revision")));
        assertKeeps(where + "changes", changes, unnumbered, 0);
        assertKeeps(where + "counts", status.get("counts"), released.status.get("counts"), 0);
        assertKeeps(where + "study", status.get("study"), without(released.status.get("study"), "id"), 0);
        assertKeeps(
                where + "estimate",
                withoutStrataCheck(estimate),
                without(released.estimate, "study", "revision", "warnings", "baselineHazard"),
                REFITTED);
    }

    /** The estimates that were stored earlier are still the first in the history, to the last digit. */
    void assertHistoryStartsWith(JsonNode earlier) {
        for (int i = 0; i < earlier.size(); i++) {
            assertKeeps(study + ": history/" + i, history.path(i), earlier.get(i), 0);
            Estimate read = Json.read(history.path(i).toString(), Estimate.class);
            assertThat(read.method()).hasNoNullFieldsOrProperties();
            assertThat(read.details()).isNotNull();
        }
    }

    /** The first release kept every line that reweights a set, where later ones keep its last. */
    private static JsonNode latest(JsonNode changes) {
        ArrayNode kept = JsonNodeFactory.instance.arrayNode();
        Set<JsonNode> reweighted = new HashSet<>();
        for (int i = changes.size() - 1; i >= 0; i--) {
            if (!changes.get(i).get("kind").asText().equals("reweighted")
                    || reweighted.add(changes.get(i).get("set"))) {
                kept.insert(0, changes.get(i));
            }
        }
        return kept;
    }

    /** No release tested whether the strata add to a model. */
    private static JsonNode withoutStrataCheck(JsonNode estimate) {
        JsonNode copy = estimate.deepCopy();
        if (copy.at("/details/checks") instanceof ArrayNode checks) {
            checks.removeIf(check -> check.get("kind").asText().equals("strata"));
        }
        return copy;
    }

    private static JsonNode without(JsonNode object, String... keys) {
        return object.<ObjectNode>deepCopy().without(List.of(keys));
    }

    /** An object may have gained keys. */
    private static void assertKeeps(String path, JsonNode now, JsonNode then, double tolerance) {
        if (then.isObject()) {
            then.properties()
                    .forEach(field -> assertKeeps(
                            path + "/" + field.getKey(), now.path(field.getKey()), field.getValue(), tolerance));
        } else if (then.isArray()) {
            assertThat(now.size()).as("the length of " + path).isEqualTo(then.size());
            for (int i = 0; i < then.size(); i++) {
                assertKeeps(path + "/" + i, now.path(i), then.get(i), tolerance);
            }
        } else if (then.isNumber() && now.isNumber()) {
            assertThat(now.asDouble())
                    .as(path)
                    .isCloseTo(then.asDouble(), within(tolerance * Math.max(1, Math.abs(then.asDouble()))));
        } else {
            assertThat((Object) now).as(path).isEqualTo(then);
        }
    }
}
