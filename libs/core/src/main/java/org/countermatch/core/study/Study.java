package org.countermatch.core.study;

import java.security.SecureRandom;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.countermatch.core.InputError;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.countermatch.core.codes.CodeLists;
import org.countermatch.core.document.Document;
import org.countermatch.core.document.Section;
import org.countermatch.core.study.design.CaseCohort;
import org.countermatch.core.study.design.CohortSize;
import org.countermatch.core.study.design.Design;
import org.countermatch.core.study.design.Timescale;
import org.countermatch.core.study.model.Family;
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
import org.countermatch.core.study.variable.Declaration;
import org.countermatch.core.study.variable.Derived;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.core.study.variable.Variables;
import org.countermatch.core.study.variable.Wording;
import org.jspecify.annotations.Nullable;

/** A checked study definition. What it means is read from its typed parts; its {@link Document} is how it is written. */
public final class Study {
    /** The version of the function that orders candidates in a draw. */
    public static final String PRIORITY = "v1";

    /** The key under which a live study lists the code lists that were widened, until their records have come again. */
    public static final String AWAITED_CODES = "awaitedCodes";

    /** The key under which a live study lists what is in doubt in its stored data, by variable or under {@link #FOLLOW_UP}. */
    public static final String DOUBTS = "doubts";

    /** No variable can have this name. */
    public static final String FOLLOW_UP = "follow-up";

    static final Pattern NAME = Pattern.compile("[A-Za-z0-9][A-Za-z0-9._-]{0,63}");
    static final String NAME_RULE = "must be up to 64 letters, digits, _, - or ., starting with a letter or digit";

    private static final String NEAR_TIES = "nearTies";

    private final String id;
    private final String title;
    private final @Nullable String description;
    private final @Nullable Long seed;
    private final Map<String, String> columns;
    private final RowLayout rows;
    private final Recurrence events;
    private final @Nullable NearTies nearTies;

    private final List<String> eventValues;
    private final @Nullable UnknownEvents unknownEvents;
    private final Timescale timescale;
    private final FileFormat format;
    private final CodeLists codes;
    private final List<RecordTable> recordTables;
    private final @Nullable CohortRules followUp;
    private final List<String> awaitedCodes;
    private final Map<String, String> doubts;
    private final Map<String, Declaration> declarations;
    private final Map<String, Variable> variables;
    private final @Nullable Design design;
    private final StudyModels models;
    private final List<Variable> carried;
    private final Set<Guard> guards;
    private final int smallestCount;
    private final BatchPlan batches;
    private final @Nullable ExportMark export;
    private final Document document;

    private Study(Section section) {
        id = section.text("id");
        if (!NAME.matcher(id).matches()) {
            throw section.error("id", NAME_RULE);
        }
        title = Objects.requireNonNullElse(section.optionalText("name"), id);
        description = section.optionalText("description");
        seed = section.has("seed") ? section.longInteger("seed") : null;
        if (section.has("priority") && !section.text("priority").equals(PRIORITY)) {
            throw section.error("priority", "must be " + PRIORITY + ", the only version that this release knows");
        }
        section.keep("priority", PRIORITY);
        columns = section.section("columns", Study::columns);
        rows = section.choice("rows", RowLayout.PEOPLE);
        events = section.choice("events", Recurrence.SINGLE);
        nearTies = section.has(NEAR_TIES) ? section.choice(NEAR_TIES, NearTies.MERGED) : null;
        eventValues = section.distinctTexts("eventValues");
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
        declarations = Variables.read(section, lists);
        Map<String, Variable> declared = Variables.of(declarations);
        Map<String, Variable> sent = new LinkedHashMap<>(declared);
        sent.values().removeIf(Derived.class::isInstance);
        variables = Collections.unmodifiableMap(sent);
        design = section.has("design") ? section.section("design", s -> Design.read(s, declared, scale)) : null;
        models = new StudyModels(section, declared, design, eventValues, codes);
        carried = models.carried(declared.values());
        guards = Guard.read(section);
        smallestCount =
                section.section("report", s -> s.has("smallestCount") ? s.integer("smallestCount", 1, 1000) : 1);
        batches = section.section("batches", BatchPlan.USUAL::with);
        export = section.has(ExportMark.KEY) ? section.section(ExportMark.KEY, ExportMark::read) : null;
        document = new Document(section.finish());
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

    /** Its name, or else its id. */
    public String title() {
        return title;
    }

    public Optional<String> description() {
        return Optional.ofNullable(description);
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
        return Objects.requireNonNullElse(nearTies, NearTies.MERGED);
    }

    /** This study if it says what becomes of near ties, or else one that says this. */
    public Study withNearTiesByDefault(NearTies rule) {
        return nearTies != null ? this : with(Words.camelCase(rule), NEAR_TIES);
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
        return models.warnings(model);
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

    /** Whether coded records say who is a case, and not the subjects table. */
    public boolean hasCodedOutcome() {
        return followUp != null && followUp.outcome() != null;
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
        return Optional.ofNullable(declarations.get(variable.name())).map(Declaration::missing);
    }

    /** Whether cases can differ in their event code, which is then kept. */
    public boolean hasSeveralOutcomes() {
        return eventValues.size() > 1
                || eventValues.stream().anyMatch(value -> value.endsWith("*"))
                || models.any(how -> !how.outcome().isEmpty());
    }

    /** Whether some model is fitted to the cohort as well as its sample. */
    public boolean needsCohort() {
        return models.any(how -> how.needsCohort() || how.imputations() > 0);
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
        declarations.forEach((name, declared) ->
                Optional.ofNullable(declared.belowDetection()).ifPresent(rule -> rules.put(name, rule)));
        return rules;
    }

    public Timescale timescale() {
        return timescale;
    }

    public FileFormat format() {
        return format;
    }

    /** Those that have data of their own. */
    public Map<String, Variable> variables() {
        return variables;
    }

    /** With those that are derived. */
    public Map<String, Variable> declared() {
        return Variables.of(declarations);
    }

    /** Those whose values the members of sets have. */
    public List<Variable> carried() {
        return carried;
    }

    /** As written, and as models vary them. */
    Stream<Declaration> declarations() {
        return Stream.concat(declarations.values().stream(), models.variations().map(Family.Variation::declaration));
    }

    public Wording wording(Variable variable) {
        Declaration declared = declarations.get(variable.name());
        return declared == null ? Wording.undeclared(variable) : declared.wording();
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
        return models.byName;
    }

    /** The definition in its standard spelling, from which {@link #of} gives an equal study. */
    public Document document() {
        return document;
    }

    public Study withSeed(long newSeed) {
        return with(newSeed, "seed");
    }

    /** This study if it has a seed, or else with a new one that is short enough to copy by hand. */
    public Study seeded() {
        return seed != null ? this : withSeed(new SecureRandom().nextInt(1, 1_000_000_000));
    }

    /** The study that its document gives with one key set. */
    public Study with(Object value, String... path) {
        return of(document.with(value, path).asMap());
    }

    /** The study that its document gives without some top-level keys. */
    public Study without(String... keys) {
        return of(document.without(keys).asMap());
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
        return document.asMap().toString();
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

    /** Null where the study's data is the whole cohort. */
    public @Nullable CohortSize cohortSize() {
        return hasDesign() && design().scheme() instanceof CaseCohort own ? own.cohortSize() : null;
    }
}
