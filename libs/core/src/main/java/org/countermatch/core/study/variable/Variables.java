package org.countermatch.core.study.variable;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.countermatch.core.codes.CodeLists;
import org.countermatch.core.document.Section;
import org.countermatch.core.document.Span;
import org.countermatch.core.formula.Expression;
import org.jspecify.annotations.Nullable;

/** Reads the {@code variables} section. */
public final class Variables {
    static final Pattern NAME = Pattern.compile("[\\p{L}_][\\p{L}\\p{N}_.]{0,63}");

    private static final int MOST = 200;
    private static final Set<String> COLUMNS_OF_SETS =
            Set.of("set", "id", "case", "time", "stratum", "atrisk", "sampled", "weight", "logweight");
    private static final Map<String, BiFunction<String, Section, Variable>> TYPES = Map.ofEntries(
            Map.entry("number", Variables::number),
            Map.entry("category", Variables::category),
            Map.entry("history", Variables::history),
            Map.entry("cumulative", (name, s) -> accrued(name, s, false)),
            Map.entry(
                    "duration", (name, s) -> s.has("codes") ? RecordCover.read(name, s, true) : accrued(name, s, true)),
            Map.entry("current", (name, s) -> RecordCover.read(name, s, false)),
            Map.entry("ever", (name, s) -> RecordSummary.read(name, s, RecordSummary.Statistic.EVER)),
            Map.entry("count", (name, s) -> RecordSummary.read(name, s, RecordSummary.Statistic.COUNT)),
            Map.entry("sum", (name, s) -> RecordSummary.read(name, s, RecordSummary.Statistic.SUM)),
            Map.entry("last", (name, s) -> RecordSummary.read(name, s, RecordSummary.Statistic.LAST)),
            Map.entry("panel", Panel::read));

    private static final String DERIVED = "derived";
    private static final Map<String, String> TYPE_NAMES = Stream.concat(TYPES.keySet().stream(), Stream.of(DERIVED))
            .collect(Collectors.toMap(type -> type, type -> type));

    private final Section all;
    private final CodeLists codes;
    private final Map<String, Variable> found = new HashMap<>();

    /** The derived variables whose formulas are being read. */
    private final Set<String> open = new HashSet<>();

    private Variables(Section all, CodeLists codes) {
        this.all = all;
        this.codes = codes;
    }

    public static Map<String, Declaration> read(Section study, CodeLists codes) {
        Set<String> seen = new HashSet<>();
        Variables reader = new Variables(
                study.again(study.given()).section("variables", inner -> inner.again(inner.unread())), codes);
        return study.named("variables", MOST, (variables, name) -> {
            String folded = name.toLowerCase(Locale.ROOT);
            String remedy = "; choose another name, and point to the file's header with \"column\"";
            if (!NAME.matcher(name).matches()) {
                throw variables.error(name, "must be a letter and up to 63 letters, digits, _ or ." + remedy);
            }
            if (COLUMNS_OF_SETS.contains(folded)) {
                throw variables.error(name, "has the name of a column of the sets table" + remedy);
            }
            if (!seen.add(folded)) {
                throw variables.error(name, "differs from another variable only in letter case" + remedy);
            }
            return variables.section(name, s -> reader.declaration(name, s));
        });
    }

    private Declaration declaration(String name, Section section) {
        String type = section.choice("type", TYPE_NAMES);
        Variable variable = type.equals(DERIVED)
                ? derived(name, section)
                : requireNonNull(TYPES.get(type)).apply(name, section);
        BelowDetection rule = variable instanceof Variable.Numeric && section.has(BelowDetection.KEY)
                ? section.choice(BelowDetection.KEY, BelowDetection.HALF)
                : null;
        Wording wording = Wording.read(name, section);
        List<String> missing = readMissing(variable, section);
        if (variable instanceof RecordVariable coded) {
            codes.declared(section, "codes", coded.codes());
        }
        found.put(name, variable);
        return new Declaration(
                variable, wording, missing, rule, Span.isInDays(section, "lag") || Span.isInDays(section, "window"));
    }

    /** Its inputs may be declared after it. */
    private Variable derived(String name, Section section) {
        open.add(name);
        Variable derived = Derivations.variable(name, section, input -> {
            if (open.contains(input)) {
                throw section.error("formula", "names " + input + ", so " + name + " would be derived from itself");
            }
            return Optional.ofNullable(lookUp(input))
                    .or(() -> clock(input))
                    .or(() -> Analyte.named(input, this::lookUp))
                    .orElseThrow(() -> unknown(section, "formula", input, all.keys()));
        });
        open.remove(name);
        return derived;
    }

    private @Nullable Variable lookUp(String name) {
        Variable known = found.get(name);
        return known != null || !all.keys().contains(name) || open.contains(name)
                ? known
                : all.section(name, inner -> declaration(name, inner)).variable();
    }

    /** The variable or the clock that a formula names. */
    public static Variable inFormula(Map<String, Variable> variables, Section section, String key, String name) {
        return Optional.ofNullable(variables.get(name))
                .or(() -> clock(name))
                .or(() -> Analyte.named(name, variables::get))
                .or(() -> Optional.<Variable>of(Plate.BATCH)
                        .filter(plate -> plate.name().equals(name)
                                && !Panel.among(variables).isEmpty()))
                .orElseThrow(() -> unknown(section, key, name, variables.keySet()));
    }

    /** The variables without which an expression has no value. */
    public static List<Variable> neededBy(Expression expression, List<Variable> inputs) {
        return inputs.stream()
                .filter(input -> !expression.dependencies().optional().contains(input.name()))
                .flatMap(input -> input.needs().stream())
                .distinct()
                .toList();
    }

    private static Optional<Variable> clock(String name) {
        return Stream.<Variable>of(Clock.TIME, Clock.SINCE_ENTRY)
                .filter(clock -> clock.name().equals(name))
                .findFirst();
    }

    private static InvalidInputException unknown(Section section, String key, String name, Set<String> names) {
        return section.error(
                key, "names " + Words.quote(name) + ", which is not among the variables (" + Words.list(names) + ")");
    }

    static InvalidInputException wholePanel(Section section, String key, Panel panel) {
        return section.error(
                key,
                "names the whole panel " + panel.name() + ", which only a model's formula can. One analyte is "
                        + new Analyte(panel, "NAME").name());
    }

    /** The variable that a key refers to. */
    public static Variable declared(Map<String, Variable> variables, Section section, String key, String name) {
        Variable variable = Optional.ofNullable(variables.get(name))
                .or(() -> Analyte.named(name, variables::get))
                .orElseThrow(() -> unknown(section, key, name, variables.keySet()));
        if (variable instanceof Panel panel) {
            throw wholePanel(section, key, panel);
        }
        return variable;
    }

    /** The variable that a key of the design refers to: it needs a value for everyone at every time. */
    public static Variable knownForAll(Map<String, Variable> variables, Section section, String key, String name) {
        Variable variable = declared(variables, section, key, name);
        if (variable.measured()) {
            throw section.error(
                    key,
                    "names " + name
                            + ", which is measured; a draw needs it for everyone, unless the design is quota or has a firstStage");
        }
        if (variable instanceof Derived derived) {
            if (derived.changes() && !derived.total()) {
                throw section.error(
                        key,
                        "names " + name
                                + ", whose formula may have no value at some time. For a draw, one that changes can have no is.na, log, exp, root or division by a variable; cut() needs -Inf and Inf, and factor() no list of levels");
            }
            derived.needs().stream()
                    .filter(input -> !(input instanceof Clock))
                    .forEach(input -> knownForAll(variables, section, key, input.name()));
        }
        variable.keyForCompleteness().ifPresent(needed -> {
            throw section.error(
                    key,
                    "names " + (variable.source() == Variable.Source.HISTORY ? "the history " : "") + name
                            + ", which then needs an \"" + needed + "\" value");
        });
        return variable;
    }

    private static @Nullable List<String> readMissing(Variable variable, Section section) {
        boolean hasCells = variable.source() == Variable.Source.COLUMN
                || variable.source() == Variable.Source.HISTORY
                || variable instanceof Panel
                || variable.readsIntensity();
        if (!hasCells || !section.hasList("missing")) {
            return null;
        }
        List<String> codes = section.distinctTexts("missing");
        for (String code : codes) {
            if (variable.asCategory()
                    .filter(category -> category.levels().contains(code) || code.equals(category.reference()))
                    .isPresent()) {
                throw section.error(
                        "missing", "has " + Words.quote(code) + ", which is also a level; keep one or the other");
            }
        }
        return codes;
    }

    private static Variable number(String name, Section section) {
        return new Variable.Numeric(name, section.flag("measured"), column(name, section));
    }

    private static Variable category(String name, Section section) {
        String reference = section.optionalText("reference");
        List<String> levels = section.distinctTexts("levels");
        if (reference != null && !levels.isEmpty() && !levels.contains(reference)) {
            throw section.error("reference", "must be one of the levels: " + Words.list(levels));
        }
        return new Variable.Category(
                name,
                section.flag("measured"),
                column(name, section),
                reference == null && !levels.isEmpty() ? levels.get(0) : reference,
                levels);
    }

    private static String column(String name, Section section) {
        return Objects.requireNonNullElse(section.optionalText("column"), name);
    }

    private static Variable history(String name, Section section) {
        return new Variable.History(
                name,
                section.flag("measured"),
                section.has("initial") ? section.number("initial") : null,
                lag(section));
    }

    private static Variable accrued(String name, Section section, boolean duration) {
        Variable.Accrued whole =
                new Variable.Accrued(name, section.flag("measured"), section.text("exposure"), lag(section), duration);
        return ExposureAtAges.read(
                section.has("window")
                        ? new WindowedExposure(whole, Span.window(section).years())
                        : whole,
                section);
    }

    private static double lag(Section section) {
        return Span.read(section, "lag", 0).years();
    }

    public static Map<String, Variable> of(Map<String, Declaration> declarations) {
        Map<String, Variable> variables = new LinkedHashMap<>();
        declarations.forEach((name, declaration) -> variables.put(name, declaration.variable()));
        return Collections.unmodifiableMap(variables);
    }
}
