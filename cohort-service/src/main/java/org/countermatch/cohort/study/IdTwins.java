package org.countermatch.cohort.study;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.countermatch.core.InputError;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Person;
import org.countermatch.intake.doubt.IdSpellings;
import org.countermatch.intake.people.SourcedAmendment;

/** Finds the ids that are new to a study and are a known one in another spelling, such as 712 for 0712. They would split a person in two. */
public final class IdTwins {
    private IdTwins() {}

    /** Ids that differ only in their spelling differ in this, so a study whose ids all have one shape needs no search. */
    static String shape(String id) {
        if (id.chars().allMatch(Character::isDigit)) {
            return id.startsWith("0") && id.length() > 1 ? "padded to " + id.length() : "digits";
        }
        if (IdSpellings.isRewritten(id)) {
            return "rewritten";
        }
        return id.equals(id.toUpperCase(Locale.ROOT))
                ? "upper"
                : id.equals(id.toLowerCase(Locale.ROOT)) ? "lower" : "mixed";
    }

    /**
     * An error for each newcomer who has a twin.
     *
     * @param newcomers the first report about each id that is not stored
     * @param shapes those of the ids that were stored before the upload
     */
    public static List<InputError> find(
            List<SourcedAmendment> newcomers, Set<String> shapes, StoredPeople people, String study) {
        List<SourcedAmendment> possible = newcomers.stream()
                .filter(report -> !Set.of(shape(report.amendment().id())).containsAll(shapes)
                        || IdSpellings.isRewritten(report.amendment().id()))
                .toList();
        Map<String, PersonRow> twins = people.find(
                study,
                possible.stream()
                        .flatMap(report -> IdSpellings.others(report.amendment().id()).stream())
                        .filter(other -> shapes.contains(shape(other)))
                        .toList());
        List<InputError> errors = new ArrayList<>();
        for (SourcedAmendment report : possible) {
            String id = report.amendment().id();
            boolean enrols = report.amendment().enrols();
            if (IdSpellings.others(id).stream().map(twins::get).anyMatch(twin -> twin != null && holds(twin, enrols))) {
                errors.add(report.error(
                        "id",
                        "id " + Words.quote(id) + " is new to the study."
                                + IdSpellings.cause(List.of(id), twins::containsKey)
                                + " If they are two people, send it with confirm=true"));
            }
        }
        return errors;
    }

    /** What may have become of an unknown id's spelling, if another is stored. */
    public static String cause(String id, StoredPeople people, String study) {
        return IdSpellings.cause(List.of(id), people.find(study, List.copyOf(IdSpellings.others(id)))::containsKey);
    }

    /** Whether a twin is enrolled, or has rows that wait for the person who is being enrolled. */
    private static boolean holds(PersonRow twin, boolean enrols) {
        Person person = twin.person();
        return twin.observed(person) != null
                || (enrols
                        && !(person.histories().isEmpty()
                                && person.exposures().isEmpty()
                                && person.records().isEmpty()));
    }
}
