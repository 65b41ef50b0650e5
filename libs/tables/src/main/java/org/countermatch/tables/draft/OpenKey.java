package org.countermatch.tables.draft;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.countermatch.core.InputError;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;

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
                    if (MARK.equals(value)) {
                        errors.add(error(section + "." + key));
                    }
                });
            }
        }
        Object codes = study.get("eventValues");
        if (MARK.equals(codes) || List.of(MARK).equals(codes)) {
            errors.add(error("eventValues"));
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

    private static InputError error(String key) {
        String remedy = switch (key) {
            case "eventValues" -> "the codes that mean a case";
            case "format.dates" -> "dmy or mdy";
            case "format.decimal" -> "point or comma";
            case "columns.entry" -> "the column's name, or delete the line if everyone is at risk from the start";
            case "columns.id" -> "the column's name, or delete the line if the file has no ids";
            default -> key.startsWith("codes.") ? "the list's codes" : "the column's name";
        };
        return new InputError(null, null, key, key + " is still open: replace its \"?\" with " + remedy);
    }
}
