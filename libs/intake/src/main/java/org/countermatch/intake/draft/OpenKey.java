package org.countermatch.intake.draft;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.countermatch.core.InputError;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.jspecify.annotations.Nullable;

/**
 * A key of a study that the file does not settle.
 *
 * @param key its path, such as {@code columns.exit}
 * @param candidates the likeliest first
 */
public record OpenKey(String key, List<String> candidates, String why) {
    /** What a study file has in place of the value. */
    public static final String MARK = "?";

    /** Why it is open, and what might settle it. */
    public String explained() {
        return why + (candidates.isEmpty() ? "" : ". Candidates: " + Words.list(candidates));
    }

    /** Refuses a study's document if it still has a mark, naming every such key. */
    public static void refuseAny(Map<?, ?> study) {
        List<InputError> errors = new ArrayList<>();
        for (String section : List.of("columns", "format")) {
            if (study.get(section) instanceof Map<?, ?> keys) {
                keys.forEach((key, value) -> {
                    if (isMark(value)) {
                        errors.add(error(section + "." + key));
                    }
                });
            }
        }
        Stream.of("eventValues", "unknownEvents")
                .filter(key -> isMark(study.get(key)))
                .forEach(key -> errors.add(error(key)));
        if (study.get("variables") instanceof Map<?, ?> variables) {
            variables.forEach((name, variable) -> Stream.of("missing", "levels")
                    .filter(key -> variable instanceof Map<?, ?> keys && isMark(keys.get(key)))
                    .forEach(key -> errors.add(error("variables." + name + "." + key))));
        }
        if (study.get("codes") instanceof Map<?, ?> lists) {
            lists.forEach((name, list) -> {
                if (list instanceof Map<?, ?> keys && keys.containsValue(List.of(MARK))) {
                    errors.add(error("codes." + name));
                }
            });
        }
        if (!errors.isEmpty()) {
            throw new InvalidInputException(errors, errors.size());
        }
    }

    private static boolean isMark(@Nullable Object value) {
        return MARK.equals(value) || List.of(MARK).equals(value);
    }

    private static InputError error(String key) {
        String remedy = switch (key) {
            case "eventValues" -> "the codes that mean a case";
            case "unknownEvents" -> "leaveOut or censor";
            case "format.missingDates" -> "the times that stand for none, or [] if all are real";
            case "format.dates" -> "dmy or mdy";
            case "format.decimal" -> "point or comma";
            case "columns.entry" -> "the column's name, or delete the line if everyone is at risk from the start";
            case "columns.id" -> "the column's name, or delete the line if the file has no ids";
            default ->
                key.startsWith("codes.")
                        ? "the list's codes"
                        : key.endsWith(".missing")
                                ? "the values that mean unknown, or leave the list empty if all are real"
                                : key.endsWith(".levels") ? "the levels" : "the column's name";
        };
        return new InputError(null, null, key, key + " is still open: replace its \"?\" with " + remedy);
    }
}
