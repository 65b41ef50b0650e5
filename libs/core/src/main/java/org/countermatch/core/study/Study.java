package org.countermatch.core.study;

import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.countermatch.core.InputError;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.countermatch.core.codes.CodeLists;
import org.countermatch.core.document.Section;
import org.countermatch.core.study.design.CaseCohort;
import org.countermatch.core.study.design.CohortSize;
import org.countermatch.core.study.design.Design;
import org.countermatch.core.study.design.Timescale;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.table.ExportMark;
import org.countermatch.core.study.table.FileFormat;
import org.countermatch.core.study.table.RecordTable;
import org.countermatch.core.study.table.Recurrence;
import org.countermatch.core.study.table.RowLayout;
import org.countermatch.core.study.table.SetsColumn;
import org.countermatch.core.study.table.SubjectColumn;
import org.countermatch.core.study.table.UnknownEvents;
import org.countermatch.core.study.variable.BelowDetection;
import org.countermatch.core.study.variable.RecordVariable;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.core.study.variable.Variables;
import org.countermatch.core.study.variable.Wording;
import org.jspecify.annotations.Nullable;

/** A checked study definition. It is read from, and can be written back as, the nested maps and lists of its file. */
public final class Study {
    /** The version of the function that orders candidates in a draw. */
    public static final String PRIORITY = "v1";

    /** The key under which a live study lists the code lists that were widened, until their records have come again. */
    public static final String AWAITED_CODES = "awaitedCodes";

    /** The key under which a live study lists what is in doubt in its stored data, by variable or under {@link #FOLLOW_UP}. */
    public static final String DOUBTS = "doubts";

    /** No variable can have this name. */
    public static final String FOLLOW_UP = "follow-up";

    private static final Pattern NAME = Pattern.compile("[A-Za-z0-9][A-Za-z0-9._-]{0,63}");
    private static final String NAME_RULE =
            "must be up to 64 letters, digits, _, - or ., starting with a letter or digit";
    private static final int MOST_MODELS = 50;
    private static final String NEAR_TIES = "nearTies";

    private final String id;
    private final @Nullable Long seed;
    private final Map<String, String> columns;
    private final RowLayout rows;
    private final Recurrence events;
    private final NearTies nearTies;
    private final Map<String, List<String>> modelWarnings = new HashMap<>();
    private final List<String> eventValues;
    private final @Nullable UnknownEvents unknownEvents;
    private final Timescale timescale;
    private final FileFormat format;
    private final CodeLists codes;
    private final List<RecordTable> recordTables;
    private final @Nullable CohortRules followUp;
    private final List<String> awaitedCodes;
    private final Map<String, String> doubts;
    private final Map<String, Variable> variables;
    private final @Nullable Design design;
    private final Map<String, Model> models;
    private final Set<Guard> guards;
    private final int smallestCount;
    private final BatchPlan batches;
    private final @Nullable ExportMark export;
    private final Map<String, Object> document;

    private Study(Section section) {
        id = section.text("id");
        if (!NAME.matcher(id).matches()) {
            throw section.error("id", NAME_RULE);
        }
        section.optionalText("name");
        section.optionalText("description");
        seed = section.has("seed") ? section.longInteger("seed") : null;
        if (section.has("priority") && !section.text("priority").equals(PRIORITY)) {
            throw section.error("priority", "must be " + PRIORITY + ", the only version that this release knows");
        }
        section.keep("priority", PRIORITY);
        columns = section.section("columns", Study::columns);
        rows = section.choice("rows", RowLayout.PEOPLE);
        events = section.choice("events", Recurrence.SINGLE);
        nearTies = section.choice(NEAR_TIES, NearTies.MERGED);
        List<String> caseCodes = section.distinctTexts("eventValues");
        eventValues = caseCodes;
        unknownEvents = section.has("unknownEvents") ? section.choice("unknownEvents", UnknownEvents.CENSOR) : null;
        Timescale scale = section.choice("timescale", Timescale.TIME);
        timescale = scale;
        format = section.section("format", FileFormat::read);
        CodeLists lists = CodeLists.read(section);
        codes = lists;
        recordTables = RecordTable.readAll(section);
        followUp = section.has("followUp") ? section.section("followUp", s -> CohortRules.read(s, lists)) : null;
        awaitedCodes = section.distinctTexts(AWAITED_CODES);
        doubts = section.named(DOUBTS, Integer.MAX_VALUE, Section::text);
        Map<String, Variable> declared = Variables.read(section, lists);
        variables = declared;
        design = section.has("design") ? section.section("design", s -> Design.read(s, declared, scale)) : null;
        Design drawn = design;
        models = section.named("models", MOST_MODELS, (all, name) -> {
            if (!NAME.matcher(name).matches() || name.equals("stream")) {
                throw all.error(name, "as a name " + NAME_RULE + ", and not \"stream\"");
            }
            List<String> warnings = modelWarnings.computeIfAbsent(name, absent -> new ArrayList<>());
            return all.section(name, s -> Model.read(name, s, declared, drawn, caseCodes, warnings::add));
        });
        guards = Guard.read(section);
        smallestCount =
                section.section("report", s -> s.has("smallestCount") ? s.integer("smallestCount", 1, 1000) : 1);
        batches = section.section("batches", BatchPlan.USUAL::with);
        export = section.has(ExportMark.KEY) ? section.section(ExportMark.KEY, ExportMark::read) : null;
        document = section.finish();
        FollowUpKeys.check(this, section);
    }

    /**
     * Checks a study's document. Numbers and booleans may be given as text.
     *
     * @throws InvalidInputException naming the key at fault
     */
    public static Study of(Map<?, ?> document) {
        return new Study(new Section("", document));
    }

    public String id() {
        return id;
    }

    public @Nullable Long seed() {
        return seed;
    }

    /** The subjects file's name for a column. */
    public String column(SubjectColumn column) {
        return columns.getOrDefault(column.key(), column.key());
    }

    /** A sets file's name for a column; null unless the study gives one. */
    public @Nullable String setsColumn(SetsColumn column) {
        return columns.get(column.key());
    }

    public RowLayout rows() {
        return rows;
    }

    public Recurrence events() {
        return events;
    }

    public NearTies nearTies() {
        return nearTies;
    }

    /** This study if it says what becomes of near ties, or else one that says this. */
    public Study withNearTiesByDefault(NearTies rule) {
        return find(NEAR_TIES).isPresent() ? this : with(Words.camelCase(rule), NEAR_TIES);
    }

    public Map<String, String> doubts() {
        return doubts;
    }

    public Study withDoubts(Map<String, String> present) {
        return present.equals(doubts) ? this : present.isEmpty() ? without(DOUBTS) : with(present, DOUBTS);
    }

    /** The key among the {@link #doubts} for the records that a variable reads, or that {@link #FOLLOW_UP} does. */
    public static String recordsOf(String reader) {
        return "records of " + reader;
    }

    /** Where a model's formulas may not mean what their author thinks. */
    public List<String> warnings(Model model) {
        return modelWarnings.getOrDefault(model.name(), List.of()).stream()
                .distinct()
                .toList();
    }

    /** The warning that goes with the sample while records are awaited. */
    public Optional<String> incompleteness() {
        return awaitedCodes.isEmpty()
                ? Optional.empty()
                : Optional.of(
                        "The records of " + Words.list(awaitedCodes)
                                + " are incomplete, or were stored under other rules. Until they have been sent again, do not use the sample; a model that needs them has no estimate.");
    }

    public CodeLists codes() {
        return codes;
    }

    /** Null where the subjects table is the cohort as it stands. */
    public @Nullable CohortRules followUp() {
        return followUp;
    }

    public List<RecordTable> recordTables() {
        return recordTables;
    }

    public List<String> awaitedCodes() {
        return awaitedCodes;
    }

    /** Whether the study names the column itself, so that a file has to have it. */
    public boolean names(SubjectColumn column) {
        return columns.containsKey(column.key());
    }

    /** The codes that mean "case". Empty: 1, true or yes. */
    public List<String> eventValues() {
        return eventValues;
    }

    /** Null if the study does not say. */
    public @Nullable UnknownEvents unknownEvents() {
        return unknownEvents;
    }

    /** The values that mean unknown for a variable. An empty list says that all are real, and none that the study does not say. */
    public Optional<List<String>> missing(Variable variable) {
        return find("variables", variable.name(), "missing")
                .map(codes -> ((List<?>) codes).stream().map(String::valueOf).toList());
    }

    /** Whether cases can differ in their event code, which is then kept. */
    public boolean hasSeveralOutcomes() {
        return eventValues.size() > 1
                || eventValues.stream().anyMatch(value -> value.endsWith("*"))
                || models.values().stream()
                        .anyMatch(model -> !model.estimation().outcome().isEmpty());
    }

    /** Whether some model is fitted to the cohort as well as its sample. */
    public boolean needsCohort() {
        return models.values().stream().anyMatch(model -> model.estimation().needsCohort());
    }

    public Set<Guard> guards() {
        return guards;
    }

    /** A report shows no count above zero that is smaller. */
    public int smallestCount() {
        return smallestCount;
    }

    public BatchPlan batches() {
        return batches;
    }

    /** Null unless it came from an export. */
    public @Nullable ExportMark export() {
        return export;
    }

    /** The rules of the numbers that have one, by name. */
    public Map<String, BelowDetection> belowDetection() {
        Map<String, BelowDetection> rules = new LinkedHashMap<>();
        variables.keySet().stream()
                .filter(name -> !(variables.get(name) instanceof RecordVariable))
                .forEach(name -> find("variables", name, BelowDetection.KEY)
                        .ifPresent(rule -> rules.put(
                                name, BelowDetection.valueOf(rule.toString().toUpperCase(Locale.ROOT)))));
        return rules;
    }

    public Timescale timescale() {
        return timescale;
    }

    public FileFormat format() {
        return format;
    }

    public Map<String, Variable> variables() {
        return variables;
    }

    /** A study that only fits sets drawn elsewhere needs no design. */
    public boolean hasDesign() {
        return design != null;
    }

    public Design design() {
        if (design == null) {
            throw new InvalidInputException(new InputError(
                    null, null, "design", "the study needs a design, such as {type: simple, controls: 2}"));
        }
        return design;
    }

    public Map<String, Model> models() {
        return models;
    }

    /** The definition in its standard spelling, from which {@link #of} gives an equal study. */
    public Map<String, Object> document() {
        return document;
    }

    public Study withSeed(long newSeed) {
        return with(newSeed, "seed");
    }

    /** This study if it has a seed, or else with a new one that is short enough to copy by hand. */
    public Study seeded() {
        return seed != null ? this : withSeed(new SecureRandom().nextInt(1, 1_000_000_000));
    }

    /** The study with one key of its document set, such as {@code with(3, "design", "controls")}. */
    public Study with(Object value, String... path) {
        return of(put(document, List.of(path), value));
    }

    /** The study with some top-level keys of its document left out. */
    public Study without(String... keys) {
        Map<String, Object> rest = new LinkedHashMap<>(document);
        Stream.of(keys).forEach(rest::remove);
        return of(rest);
    }

    /** The value of one key of the document, if it is there. */
    public Optional<Object> find(String... path) {
        Object found = document;
        for (String key : path) {
            found = found instanceof Map<?, ?> map ? map.get(key) : null;
        }
        return Optional.ofNullable(found);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Study study && document.equals(study.document);
    }

    @Override
    public int hashCode() {
        return document.hashCode();
    }

    @Override
    public String toString() {
        return document.toString();
    }

    private static Map<Object, Object> put(@Nullable Object section, List<String> path, Object value) {
        Map<Object, Object> copy = new LinkedHashMap<>(section instanceof Map<?, ?> map ? map : Map.of());
        String key = path.get(0);
        copy.put(key, path.size() == 1 ? value : put(copy.get(key), path.subList(1, path.size()), value));
        return copy;
    }

    private static Map<String, String> columns(Section section) {
        Map<String, String> columns = new LinkedHashMap<>();
        Stream.concat(
                        Stream.of(SubjectColumn.values()).map(SubjectColumn::key),
                        Stream.of(SetsColumn.values()).map(SetsColumn::key))
                .filter(section::has)
                .forEach(key -> columns.put(key, section.text(key)));
        return columns;
    }

    public Wording wording(Variable variable) {
        Map<?, ?> keys = find("variables", variable.name()).orElse(null) instanceof Map<?, ?> own ? own : Map.of();
        return Wording.read(variable.name(), new Section("", keys));
    }

    /** Null where the study's data is the whole cohort. */
    public @Nullable CohortSize cohortSize() {
        return hasDesign() && design().scheme() instanceof CaseCohort own ? own.cohortSize() : null;
    }
}
