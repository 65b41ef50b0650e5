package org.countermatch.intake.draft;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.table.SubjectColumn;
import org.countermatch.io.json.Json;

/** Writes a draft as a study file. Each decision has a line of its own, with what is known of it in a comment. */
final class DraftYaml {
    private static final int COMMENTS_AT = 28;

    private final StudyDraft draft;
    private final Study study;
    private final StringBuilder yaml = new StringBuilder();

    private DraftYaml(StudyDraft draft) {
        this.draft = draft;
        study = draft.study().seeded();
    }

    static String of(StudyDraft draft) {
        return new DraftYaml(draft).write();
    }

    private String write() {
        yaml.append("# A draft from a cohort file. Check each line, then run `countermatch check`.\n");
        if (!draft.open().isEmpty()) {
            yaml.append("# The study is refused until each \"?\" is replaced.\n");
        }
        List.of("id", "seed", "rows", "events").forEach(this::key);
        yaml.append("columns:\n");
        for (SubjectColumn column : SubjectColumn.values()) {
            key("columns", column.key());
        }
        List.of("eventValues", "unknownEvents", "timescale").forEach(this::key);
        int before = yaml.length();
        List.of("dates", "decimal", "encoding", "sheet", "missingDates", "ignoredColumns")
                .forEach(setting -> key("format", setting));
        if (yaml.length() > before) {
            yaml.insert(before, "format:\n");
        }
        if (study.document().find("recordTables").orElse(null) instanceof List<?> tables) {
            line("recordTables:", "recordTables");
            tables.forEach(table -> yaml.append("  - " + flow(table) + "\n"));
        }
        if (!study.codes().isEmpty()) {
            line("codes:", "codes");
            study.codes().names().forEach(name -> key("codes", name));
        }
        key("followUp");
        yaml.append("variables:\n");
        study.variables().keySet().forEach(name -> key("variables", name));
        draft.unused()
                .forEach((name, variable) -> line("  # " + flow(name) + ": " + flow(variable), "variables." + name));
        boolean taken =
                draft.columns().stream().anyMatch(each -> each.variable().equalsIgnoreCase("dose"));
        yaml.append("  # ")
                .append(taken ? "assay" : "dose")
                .append(": {type: number, measured: true}    # the costly kind, collected for the sample only\n");
        key("design");
        if (!study.models().isEmpty()) {
            yaml.append("models:\n");
            study.models().keySet().forEach(name -> key("models", name));
        }
        return yaml.toString();
    }

    private void key(String... path) {
        String key = String.join(".", path);
        String indent = "  ".repeat(path.length - 1);
        String name = flow(path[path.length - 1]);
        Optional<Object> value = study.document().find(path).or(() -> open(key).map(open -> OpenKey.MARK));
        if (value.isPresent()) {
            line(indent + name + ": " + flow(value.get()), key);
        } else if (draft.remarks().containsKey(key)) {
            yaml.append(indent + "# " + name + ": " + draft.remarks().get(key) + "\n");
        }
    }

    private void line(String text, String key) {
        List<String> comments = new ArrayList<>();
        open(key)
                .or(() -> open(key + ".missing"))
                .or(() -> open(key + ".levels"))
                .ifPresent(open -> comments.add("OPEN: " + open.explained()));
        Optional.ofNullable(draft.remarks().get(key)).ifPresent(comments::add);
        yaml.append(text);
        if (!comments.isEmpty()) {
            // A line break in a user's header or label must not end the comment.
            yaml.append(" ".repeat(Math.max(COMMENTS_AT - text.length(), 2)))
                    .append("# ")
                    .append(String.join("; ", comments).replaceAll("[\\p{C}\\p{Zl}\\p{Zp}]", " "));
        }
        yaml.append('\n');
    }

    private Optional<OpenKey> open(String key) {
        return draft.open().stream().filter(open -> open.key().equals(key)).findFirst();
    }

    private static String flow(Object value) {
        if (value instanceof Map<?, ?> map) {
            return map.entrySet().stream()
                    .map(entry -> entry.getKey() + ": " + flow(entry.getValue()))
                    .collect(Collectors.joining(", ", "{", "}"));
        }
        if (value instanceof List<?> list) {
            return list.stream().map(DraftYaml::flow).collect(Collectors.joining(", ", "[", "]"));
        }
        return value.toString().matches("(?!(?i:null)$)\\w[\\w .+-]*") ? value.toString() : Json.write(value);
    }
}
