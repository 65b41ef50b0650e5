package org.countermatch.cohort;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.study.Study;
import org.countermatch.tables.Json;
import org.countermatch.tables.LevelWarnings;

/** How many of a study's people have each level of its categories, so that an upload can be told which levels are new. */
final class StoredLevels {
    /** A category with more levels, such as a family's number, gains them all the time, and is no longer counted. */
    private static final int MOST_LEVELS = 1000;

    record Counts(Map<String, Map<String, Integer>> people) {}

    private final Study study;
    private final Map<String, Map<String, Integer>> counts;
    private final Map<String, Set<String>> before = new HashMap<>();

    /** Counts the stored people, unless the study's row has the counts. */
    StoredLevels(StudyRow row, Study study, People people) {
        this.study = study;
        if (row.levels != null) {
            counts = Json.read(row.levels, Counts.class).people();
        } else {
            counts = new TreeMap<>();
            study.variables().values().stream()
                    .flatMap(variable -> variable.asCategory().stream())
                    .filter(category -> category.levels().isEmpty())
                    .forEach(variable -> counts.put(variable.name(), new TreeMap<>()));
            if (!counts.isEmpty()) {
                people.forEachRecord(row.id, false, record -> count(Json.read(record, Person.class), 1));
            }
        }
        counts.forEach((variable, levels) -> before.put(variable, Set.copyOf(levels.keySet())));
    }

    void replace(Person was, Person is) {
        count(was, -1);
        count(is, 1);
    }

    String toJson() {
        return Json.write(new Counts(counts));
    }

    List<String> warnings() {
        return study.variables().values().stream()
                .flatMap(variable -> variable.asCategory().stream())
                .filter(variable -> counts.containsKey(variable.name()))
                .flatMap(variable -> {
                    Set<String> known = before.getOrDefault(variable.name(), Set.of());
                    Map<String, Integer> added = new TreeMap<>(counts.getOrDefault(variable.name(), Map.of()));
                    Set<String> remaining = new HashSet<>(known);
                    remaining.retainAll(added.keySet());
                    added.keySet().removeAll(known);
                    return LevelWarnings.added(variable, remaining.isEmpty() ? known : remaining, added, study.design())
                            .stream();
                })
                .toList();
    }

    private void count(Person person, int sign) {
        Subject subject = person.subject();
        List<Map<String, Object>> rows = subject == null ? List.of() : subject.valuesByRow();
        counts.entrySet().removeIf(category -> {
            Set<Object> levels = new HashSet<>(2);
            rows.forEach(values -> levels.add(values.getOrDefault(category.getKey(), "")));
            levels.add(person.measurements().getOrDefault(category.getKey(), ""));
            levels.remove("");
            levels.forEach(level ->
                    category.getValue().merge(level.toString(), sign, (a, b) -> a + b == 0 ? null : a + b));
            return category.getValue().size() > MOST_LEVELS;
        });
    }
}
