package org.countermatch.cohort.history;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.core.cohort.Person;
import org.jspecify.annotations.Nullable;

/** Takes back what one revision did to a person, part by part, so that later changes to their other data stay. */
public final class Undoing {
    private boolean conflict;

    private Undoing() {}

    /** Empty if a part that the revision changed is no longer as it left it. */
    public static Optional<Person> of(Person before, Person after, Person now) {
        Undoing undoing = new Undoing();
        Person undone = new Person(
                now.id(),
                undoing.part(before.subject(), after.subject(), now.subject()),
                undoing.parts(before.measurements(), after.measurements(), now.measurements()),
                undoing.parts(before.histories(), after.histories(), now.histories()),
                undoing.parts(before.exposures(), after.exposures(), now.exposures()),
                undoing.parts(before.unmeasurable(), after.unmeasurable(), now.unmeasurable()),
                Map.of(),
                requireNonNull(undoing.part(before.adopted(), after.adopted(), now.adopted())));
        return undoing.conflict ? Optional.empty() : Optional.of(undone);
    }

    /** Whether a later change, from one state of a person to the next, touched a part that an earlier change did. */
    static boolean overlap(Person before, Person after, Person from, Person to) {
        return !Collections.disjoint(changedParts(before, after), changedParts(from, to));
    }

    private static Set<String> changedParts(Person before, Person after) {
        Map<String, Object> was = namedParts(before);
        Map<String, Object> is = namedParts(after);
        return Stream.concat(was.keySet().stream(), is.keySet().stream())
                .filter(part -> !Objects.equals(was.get(part), is.get(part)))
                .collect(Collectors.toSet());
    }

    private static Map<String, Object> namedParts(Person person) {
        Map<String, Object> parts = new HashMap<>(Map.of("adopted", person.adopted()));
        Optional.ofNullable(person.subject()).ifPresent(subject -> parts.put("subject", subject));
        person.measurements().forEach((name, value) -> parts.put("measurement " + name, value));
        person.histories().forEach((name, value) -> parts.put("history " + name, value));
        person.exposures().forEach((name, value) -> parts.put("exposure " + name, value));
        person.unmeasurable().forEach((name, value) -> parts.put("unmeasurable " + name, value));
        return parts;
    }

    /** Of values by name. Empty if one that the revision changed is no longer as it left it. */
    public static <V> Optional<Map<String, V>> ofValues(
            Map<String, V> before, Map<String, V> after, Map<String, V> now) {
        Undoing undoing = new Undoing();
        Map<String, V> undone = undoing.parts(before, after, now);
        return undoing.conflict ? Optional.empty() : Optional.of(undone);
    }

    private <V> Map<String, V> parts(Map<String, V> before, Map<String, V> after, Map<String, V> now) {
        Map<String, V> undone = new HashMap<>(now);
        Stream.concat(before.keySet().stream(), after.keySet().stream())
                .distinct()
                .forEach(key -> undone.compute(key, (same, value) -> part(before.get(key), after.get(key), value)));
        return undone;
    }

    private <V> @Nullable V part(@Nullable V before, @Nullable V after, @Nullable V now) {
        if (Objects.equals(before, after)) {
            return now;
        }
        conflict |= !Objects.equals(after, now);
        return before;
    }
}
