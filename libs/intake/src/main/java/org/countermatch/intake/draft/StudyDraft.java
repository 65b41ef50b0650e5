package org.countermatch.intake.draft;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Moment;
import org.countermatch.core.Words;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.table.FileFormat;
import org.countermatch.core.study.table.SubjectColumn;
import org.countermatch.io.Source;
import org.countermatch.io.Text;
import org.countermatch.io.csv.SetsTable;
import org.jspecify.annotations.Nullable;

/**
 * A first guess at a study from a cohort file, for a person to check and complete.
 *
 * @param study has {@link OpenKey#MARK} for each open column, and for open event codes
 * @param remarks what there is to say of a key, by its path
 * @param unused the definitions of variables that are left out, each for the reason in its remark
 * @param rowNames whether the file has R's row names, which can serve as ids
 */
public record StudyDraft(
        Study study,
        List<Described> columns,
        List<OpenKey> open,
        List<String> warnings,
        Map<String, String> remarks,
        Map<String, Map<String, Object>> unused,
        boolean rowNames) {

    /**
     * A column of the file, and what a variable made of it would be called.
     *
     * @param levels empty if it has many values
     * @param missing in how many rows it has no value
     */
    public record Described(String name, String variable, List<String> examples, List<Level> levels, long missing) {}

    /** The study's id is made from {@code name}. */
    public static StudyDraft of(Source source, String name, Hints hints) {
        Map<String, @Nullable Object> format = format(hints.format());
        Map<String, @Nullable Object> document = new HashMap<>(Map.of("id", id(name), "format", format));
        CohortSurvey survey = new CohortSurvey(source, hints);
        Map<String, String> names = variableNames(survey.columns);
        Proposal proposal;
        try {
            proposal = new Proposal(survey.columns, names, hints);
        } catch (InvalidInputException e) {
            throw e.in(source.name());
        }
        document.putAll(proposal.document());
        format.put("ignoredColumns", proposal.ignored());
        Study study = Study.of(document);
        List<String> warnings = new ArrayList<>(survey.warnings);
        warnings.addAll(proposal.warnings());

        return new StudyDraft(
                study,
                survey.columns.stream()
                        .map(each -> new Described(
                                each.name(),
                                requireNonNull(names.get(each.name())),
                                each.examples(),
                                each.levels(),
                                each.missing()))
                        .toList(),
                Stream.concat(proposal.open().stream(), survey.open.stream()).toList(),
                warnings,
                proposal.remarks(),
                proposal.unused(),
                survey.rowNames);
    }

    /**
     * This draft with tables of coded records, and open code lists.
     *
     * @param outcome whether the records say who is a case, in place of a column of the cohort
     */
    public StudyDraft withRecords(List<Source> tables, boolean outcome) {
        List<RecordTableDraft> drafts = tables.stream()
                .map(table -> new RecordTableDraft(table, study.format(), study.column(SubjectColumn.ID)))
                .toList();
        Predicate<String> replaced = key -> outcome && key.matches("columns\\.event.*|eventValues|unknownEvents");
        Map<String, Object> document = new LinkedHashMap<>(study.document().asMap());
        document.keySet().removeIf(replaced);
        Map<Object, Object> own = new LinkedHashMap<>((Map<?, ?>) document.getOrDefault("columns", Map.of()));
        own.keySet().removeIf(key -> replaced.test("columns." + key));
        document.put("columns", own);
        Map<String, Object> list = Map.of("exact", List.of(OpenKey.MARK));
        document.put(
                "codes", outcome ? new TreeMap<>(Map.of("outcome", list, "exposure", list)) : Map.of("exposure", list));
        if (outcome) {
            document.put("followUp", Map.of("outcome", "outcome"));
        }
        document.put(
                "recordTables",
                drafts.stream()
                        .map(draft -> draft.entry)
                        .filter(entry -> !entry.isEmpty())
                        .distinct()
                        .toList());
        Study coded = Study.of(document).with(Map.of("type", "ever", "codes", "exposure"), "variables", "exposed");
        List<String> doubts =
                drafts.stream().flatMap(draft -> draft.doubts.stream()).toList();
        Map<String, String> said = new LinkedHashMap<>(remarks);
        said.keySet().removeIf(replaced);
        return new StudyDraft(
                coded.with(
                        coded.document()
                                .find("models", "main", "formula")
                                .map(terms -> "exposed + " + terms)
                                .orElse("exposed"),
                        "models",
                        "main",
                        "formula"),
                columns,
                Stream.of(
                                open.stream().filter(key -> !replaced.test(key.key())),
                                Stream.of(new OpenKey(
                                        "codes",
                                        List.of(),
                                        "whole codes go under exact, and prefixes such as K25-K28 under include")),
                                doubts.isEmpty()
                                        ? Stream.<OpenKey>empty()
                                        : Stream.of(new OpenKey("recordTables", List.of(), String.join("; ", doubts))))
                        .flatMap(keys -> keys)
                        .toList(),
                warnings,
                said,
                unused,
                rowNames);
    }

    /** The draft as a study file, with a seed and with notes on what to check. */
    public String toYaml() {
        return DraftYaml.of(this);
    }

    private static String id(String name) {
        String id = name.replaceAll("(?i)\\.\\w+(\\.gz)?$", "")
                .replaceAll("[^A-Za-z0-9._-]+", "-")
                .replaceAll("^[._-]+", "");
        return id.isEmpty() || id.length() > 64 ? "study" : id;
    }

    private static Map<String, @Nullable Object> format(FileFormat format) {
        Map<String, @Nullable Object> settings = new LinkedHashMap<>();
        settings.put("dates", format.dates() == FileFormat.DateOrder.DETECT ? null : Words.camelCase(format.dates()));
        settings.put(
                "decimal",
                format.decimal() == FileFormat.DecimalMark.DETECT ? null : Words.camelCase(format.decimal()));
        settings.put("encoding", format.encoding());
        settings.put("sheet", format.sheet());
        settings.put(
                "missingDates",
                format.missingDates() == null
                        ? null
                        : format.missingDates().stream().map(Moment::toPlain).toList());
        return settings;
    }

    private static Map<String, String> variableNames(List<ColumnSurvey> all) {
        Set<String> taken = SetsTable.COLUMNS.stream().map(Text::fold).collect(Collectors.toCollection(HashSet::new));
        Map<String, String> names = new HashMap<>();
        for (ColumnSurvey column : all) {
            String plain = column.name().replaceAll("[^\\p{L}\\p{N}_.]+", "_").replaceAll("^(?=[\\p{N}.])", "_");
            String stem = plain.substring(0, Math.min(plain.length(), 58));
            String name = stem;
            for (int copy = 1; !taken.add(Text.fold(name)); copy++) {
                name = stem + "_" + copy;
            }
            names.put(column.name(), name);
        }
        return names;
    }
}
