package org.countermatch.cohort.study;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.intake.doubt.Spellings;
import org.countermatch.intake.table.LevelWarnings;
import org.countermatch.io.json.Json;

/** How many of a study's people have each level of its categories, so that an upload can be told which levels are new. */
public final class StoredLevels {
    /** A category with more levels, such as a family's number, gains them all the time, and is no longer counted. */
    private static final int MOST_LEVELS = 1000;

    record Counts(Map<String, Map<String, Integer>> people) {}

    private final Study study;
    private final Map<String, Map<String, Integer>> counts;
    private final Map<String, Set<String>> before = new HashMap<>();

    /** Counts the stored people, unless the study's row has the counts. */
    public StoredLevels(StudyRow row, Study study, StoredPeople people) {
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
            row.levels = toJson();
        }
        counts.forEach((variable, levels) -> before.put(variable, Set.copyOf(levels.keySet())));
    }

    public void replace(Person was, Person is) {
        count(was, -1);
        count(is, 1);
    }

    public String toJson() {
        return Json.write(new Counts(counts));
    }

    /** By variable, the levels that people had to begin with. */
    public Map<String, Set<String>> known() {
        return before;
    }

    /** By variable, the levels that are left once each has one spelling. Those that the study names keep theirs. */
    public Map<String, Set<String>> settled() {
        Map<String, Set<String>> settled = new HashMap<>();
        counts.forEach((name, levels) -> {
            Variable variable = requireNonNull(study.variables().get(name));
            Set<String> named = new HashSet<>(
                    variable.equals(study.design().scheme().by())
                            ? study.design().scheme().strata().labels()
                            : List.of());
            variable.asCategory().map(Variable.Category::reference).ifPresent(named::add);
            settled.put(name, Set.copyOf(Spellings.levels(levels, named).values()));
        });
        return settled;
    }

    /** By variable, why some of its levels may be one. */
    Map<String, String> doubts() {
        Map<String, String> doubts = new TreeMap<>();
        counts.forEach((name, levels) -> levels.keySet().stream()
                .collect(Collectors.groupingBy(Spellings::loose, TreeMap::new, Collectors.toList()))
                .values()
                .stream()
                .filter(alike -> alike.size() > 1)
                .findFirst()
                .ifPresent(alike -> doubts.put(
                        name,
                        name + " has the levels "
                                + Words.list(alike.stream().map(Words::quote).toList())
                                + ", which may or may not be one. If they differ, list all under variables." + name
                                + ".levels in the study; if not, send those people again, spelt alike")));
        return doubts;
    }

    /**
     * The levels that an upload has added to one variable.
     *
     * @param slip whether that has to be confirmed
     */
    public record Added(String warning, boolean slip) {}

    /** A backfill that comes in parts brings its levels one after another. So until the lab has begun, only a misspelling is a slip. */
    public List<Added> added(boolean labHasBegun) {
        return study.variables().values().stream()
                .flatMap(variable -> variable.asCategory().stream())
                .filter(variable -> counts.containsKey(variable.name()))
                .flatMap(variable -> {
                    Set<String> known = before.getOrDefault(variable.name(), Set.of());
                    Map<String, Integer> added = new TreeMap<>(counts.getOrDefault(variable.name(), Map.of()));
                    Set<String> remaining = new HashSet<>(known);
                    remaining.retainAll(added.keySet());
                    added.keySet().removeAll(known);
                    Set<String> beside = remaining.isEmpty() ? known : remaining;
                    boolean slip = LevelWarnings.few(beside)
                            && (labHasBegun || LevelWarnings.misspelt(added.keySet(), beside));
                    return LevelWarnings.added(variable, beside, added, study.design()).stream()
                            .map(warning -> new Added(warning, slip));
                })
                .toList();
    }

    private void count(Person person, int sign) {
        Subject subject = person.subject();
        if (subject == null && person.measurements().isEmpty()) {
            return;
        }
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
