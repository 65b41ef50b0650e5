package org.countermatch.tables;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.countermatch.core.study.FileFormat;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.SubjectColumn;
import org.jspecify.annotations.Nullable;

/** A first guess at a study from a cohort file, for a person to check and complete. */
public record StudyDraft(Study study, List<Described> columns) {
    private static final int MOST_LEVELS = 12;
    private static final int MOST_CODES = 5;
    private static final int EXAMPLES = 3;

    /** What registries call these columns, in the order in which they are tried. */
    private static final Map<SubjectColumn, List<String>> USUAL_NAMES = new EnumMap<>(Map.of(
            SubjectColumn.ID, List.of("id", "person", "subject", "patient", "pid", "seqno"),
            SubjectColumn.BIRTH, List.of("birth", "dob", "born"),
            SubjectColumn.ENTRY, List.of("entry", "enter", "start", "agein", "hire"),
            SubjectColumn.EXIT, List.of("exit", "stop", "end", "ageout", "time", "futime"),
            SubjectColumn.EVENT, List.of("event", "case", "status", "fail", "outcome", "died", "dead")));

    /** A column of the file, and what a variable made of it would be called. */
    public record Described(String name, String variable, List<String> examples) {}

    /** What one column holds. */
    private static final class Survey {
        final Column column;
        final Set<String> values = new LinkedHashSet<>();
        boolean numbers = true;
        boolean complete = true;

        Survey(Column column) {
            this.column = column;
        }

        void add(@Nullable String text) {
            complete &= text != null;
            if (text != null) {
                numbers &= text.matches("[-+\u2212]?[\\d.,]+(?:[eE][-+]?\\d+)?");
                if (values.size() <= MOST_LEVELS) {
                    values.add(text);
                }
            }
        }

        boolean isFlag() {
            return values.size() == 2 && values.stream().allMatch(value -> value.matches("(?i)[01]|true|false|yes|no"));
        }

        /** Null for free text, such as names, which should not be stored. */
        @Nullable
        String type() {
            return numbers && values.size() > MOST_CODES
                    ? "number"
                    : values.size() > 1 && values.size() <= MOST_LEVELS ? "category" : null;
        }
    }

    /** The study's id is made from {@code name}. */
    public static StudyDraft of(Source source, String name) {
        Table table = new Table(
                source,
                FileFormat.DETECTED,
                USUAL_NAMES.values().stream().flatMap(List::stream).toList());
        List<Survey> all = table.ignoredColumns().stream()
                .map(column -> new Survey(table.required(column, Column.Kind.TEXT)))
                .toList();
        table.forEach(row -> all.forEach(survey -> survey.add(row.glance(survey.column))));
        table.check();
        List<Survey> left = new ArrayList<>(all);
        Map<String, Object> roles = roles(left);
        Map<Survey, String> names = variableNames(all);
        Map<String, Object> variables = new LinkedHashMap<>();
        for (Survey survey :
                left.stream().filter(each -> each.type() != null).limit(100).toList()) {
            Map<String, Object> variable = new LinkedHashMap<>(Map.of("type", requireNonNull(survey.type())));
            if (!survey.column.name().equals(names.get(survey))) {
                variable.put("column", survey.column.name());
            }
            variables.put(names.get(survey), variable);
        }
        Optional<String> by = left.stream()
                .filter(each -> each.complete && "category".equals(each.type()) && each.values.size() <= MOST_CODES)
                .map(names::get)
                .filter(variables::containsKey)
                .findFirst();
        String id = name.replaceAll("(?i)\\.\\w+(\\.gz)?$", "")
                .replaceAll("[^A-Za-z0-9._-]+", "-")
                .replaceAll("^[._-]+", "");
        Study study = Study.of(Map.of(
                "id", id.isEmpty() || id.length() > 64 ? "study" : id,
                "columns", roles,
                "variables", variables,
                "design",
                        by.isPresent()
                                ? Map.of("type", "counterMatching", "by", by.get(), "perStratum", 2)
                                : Map.of("type", "simple", "controls", 2),
                "models",
                        variables.isEmpty()
                                ? Map.of()
                                : Map.of(
                                        "main",
                                        Map.of(
                                                "formula",
                                                String.join(
                                                        " + ",
                                                        variables.keySet().stream()
                                                                .limit(20)
                                                                .toList())))));
        return new StudyDraft(
                study,
                all.stream()
                        .map(each -> new Described(
                                each.column.name(),
                                requireNonNull(names.get(each)),
                                each.values.stream().limit(EXAMPLES).toList()))
                        .toList());
    }

    /** The draft as a study file, with a seed and with notes on what to check. */
    public String toYaml() {
        Study seeded = study.seeded();
        StringBuilder yaml = new StringBuilder(
                "# A draft from a cohort file. Every line is a guess: check each, then run `countermatch check`.\n");
        yaml.append("id: ").append(flow(study.id())).append("\nseed: ").append(seeded.seed());
        yaml.append("\ncolumns: ").append(flow(study.find("columns").orElse(Map.of())));
        yaml.append("\n# timescale: age            # or sinceEntry; by default entry and exit are used as given");
        yaml.append("\n# eventValues: [C34]        # the codes that mean a case, if not 1, true or yes\nvariables:\n");
        study.variables()
                .keySet()
                .forEach(name -> yaml.append("  ")
                        .append(flow(name))
                        .append(": ")
                        .append(flow(study.find("variables", name).orElseThrow()))
                        .append('\n'));
        yaml.append("  # dose: {type: number, measured: true}    # the costly kind, collected for the sample only\n");
        yaml.append("design: ").append(flow(study.find("design").orElseThrow())).append('\n');
        study.find("models", "main")
                .ifPresent(model ->
                        yaml.append("models:\n  main: ").append(flow(model)).append('\n'));
        return yaml.toString();
    }

    /** Takes the columns with a role out of the list: by name where it can, and otherwise by what they hold. */
    private static Map<String, Object> roles(List<Survey> left) {
        Map<String, Object> roles = new HashMap<>();
        BiConsumer<SubjectColumn, Predicate<Survey>> take = (role, fits) -> {
            if (!roles.containsKey(role.key())) {
                left.stream().filter(fits).findFirst().ifPresent(found -> {
                    roles.put(role.key(), found.column.name());
                    left.remove(found);
                });
            }
        };
        for (String pattern : List.of("%s", "(.*[ _.])?%s([ _.]?(date?|id|time|age|no))?")) {
            USUAL_NAMES.forEach((role, names) -> names.forEach(usual ->
                    take.accept(role, each -> Text.fold(each.column.name()).matches(pattern.formatted(usual)))));
        }
        take.accept(SubjectColumn.ID, each -> true);
        take.accept(SubjectColumn.EVENT, Survey::isFlag);
        take.accept(
                SubjectColumn.EXIT,
                each -> each.values.size() > MOST_LEVELS
                        && each.values.iterator().next().matches("\\d.*"));
        return roles;
    }

    private static Map<Survey, String> variableNames(List<Survey> all) {
        Set<String> taken = SetsTable.COLUMNS.stream().map(Text::fold).collect(Collectors.toCollection(HashSet::new));
        Map<Survey, String> names = new HashMap<>();
        for (Survey survey : all) {
            String plain =
                    survey.column.name().replaceAll("[^\\p{L}\\p{N}_.]+", "_").replaceAll("^(?=[\\p{N}.])", "_");
            String stem = plain.substring(0, Math.min(plain.length(), 58));
            String name = stem;
            for (int copy = 1; !taken.add(Text.fold(name)); copy++) {
                name = stem + "_" + copy;
            }
            names.put(survey, name);
        }
        return names;
    }

    private static String flow(Object value) {
        if (value instanceof Map<?, ?> map) {
            return map.entrySet().stream()
                    .map(entry -> entry.getKey() + ": " + flow(entry.getValue()))
                    .collect(Collectors.joining(", ", "{", "}"));
        }
        return value.toString().matches("(?!(?i:null)$)\\w[\\w .+-]*") ? value.toString() : Json.write(value);
    }
}
