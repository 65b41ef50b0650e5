package org.countermatch.core.study.model;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.countermatch.core.document.Section;
import org.countermatch.core.study.table.EventCodes;
import org.countermatch.core.study.variable.Declaration;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.core.study.variable.Variables;
import org.countermatch.core.study.variable.Varied;
import org.jspecify.annotations.Nullable;

/**
 * The further fits that a model asks for: one for each level of a variable or each outcome, and one for each value of a variable's key.
 *
 * @param outcomes the event codes that each get a fit; empty unless it is by outcome
 */
public record Family(@Nullable Variable by, List<String> outcomes, List<Variation> variations) {
    public static final Family NONE = new Family(null, List.of(), List.of());

    /** What {@code by} says, for a fit to each kind of case. */
    public static final String OUTCOME = "outcome";

    static final List<String> KEYS = List.of("by", "vary");

    /** Those of a variable that change how its data is summed up, and not which data is kept. */
    private static final List<String> VARIABLE =
            List.of("lag", "window", "fromAge", "toAge", "supplyDays", "graceDays", "initial");

    private static final int MOST_VARIATIONS = 30;

    /**
     * The model with one key of a variable at another value.
     *
     * @param key such as dose.lag
     * @param declaration of the variable with that value
     */
    public record Variation(String key, String value, Declaration declaration, Model model) {
        /** As sets carry it. */
        public Varied varied() {
            Variable variable = declaration.variable();
            return new Varied(
                    variable.name() + "[" + key.substring(variable.name().length() + 1) + "=" + value + "]", variable);
        }
    }

    /** Reads the study's variables again. */
    public interface Varying {
        Map<String, Declaration> with(String variable, String key, String value);
    }

    public static String name(String model, String key, String value) {
        return model + "[" + key + "=" + value + "]";
    }

    /** @param again reads the model under another name, with other variables */
    static Family read(
            Section section,
            Model model,
            ModelSetting setting,
            BiFunction<String, Map<String, Variable>, Model> again) {
        List<Variation> variations = new ArrayList<>();
        section.named("vary", MOST_VARIATIONS, (vary, key) -> {
            List<String> values = vary.distinctTexts(key);
            if (values.isEmpty() || variations.size() + values.size() > MOST_VARIATIONS) {
                throw vary.error(key, "must list some values, and a model can have " + MOST_VARIATIONS + " in all");
            }
            values.forEach(value -> variations.add(variation(vary, key, value, model, setting, again)));
            return values;
        });
        String name = section.optionalText("by");
        if (name == null) {
            return new Family(null, List.of(), List.copyOf(variations));
        }
        if (model.terms().isEmpty()) {
            throw section.error("by", "needs a model with terms");
        }
        if (name.equals(OUTCOME) && !setting.variables().containsKey(OUTCOME)) {
            return new Family(null, outcomes(section, model, setting), List.copyOf(variations));
        }
        if (name.equals(OUTCOME) && setting.eventValues().size() > 1) {
            throw section.error(
                    "by", "could mean the eventValues or the variable outcome; give the variable another name");
        }
        Variable by = Variables.declared(setting.variables(), section, "by", name);
        if (model.terms(model.excess().isEmpty() ? ModelPart.FORMULA : ModelPart.EXCESS).get(0).factors().stream()
                .allMatch(factor -> factor.inputs().equals(List.of(by)))) {
            throw section.error(
                    "by",
                    "names " + name
                            + ", which is the model's first term. That is the one whose effect is compared, so put the exposure first");
        }
        model.estimation().checkNarrowing(by, section, "by");
        return new Family(by, List.of(), List.copyOf(variations));
    }

    private static List<String> outcomes(Section section, Model model, ModelSetting setting) {
        List<String> codes = model.estimation().outcome().isEmpty()
                ? setting.eventValues()
                : model.estimation().outcome();
        if (codes.size() < 2) {
            throw section.error("by", "can be outcome only where eventValues lists a code for each kind of case");
        }
        if (setting.design() != null && setting.design().grouped()) {
            throw section.error("by", "can be outcome only for sets with one case each");
        }
        for (String code : codes) {
            if (codes.stream().anyMatch(other -> !other.equals(code) && EventCodes.covers(other, code))) {
                throw section.error(
                        "by", "needs outcomes that share no case, but " + Words.quote(code) + " is part of another");
            }
        }
        return codes;
    }

    private static Variation variation(
            Section vary,
            String key,
            String value,
            Model model,
            ModelSetting setting,
            BiFunction<String, Map<String, Variable>, Model> again) {
        int dot = key.lastIndexOf('.');
        if (dot < 0 || !VARIABLE.contains(key.substring(dot + 1))) {
            throw vary.error(
                    key,
                    "must be a variable and one of its keys, such as dose.lag. The keys are " + Words.list(VARIABLE));
        }
        Variable variable = Variables.declared(setting.variables(), vary, key, key.substring(0, dot));
        if (!model.variables().contains(variable)) {
            throw vary.error(key, "names " + variable.name() + ", which the model does not read");
        }
        if (setting.design() != null
                && setting.design().match().stream()
                        .anyMatch(matched -> matched.sources().contains(variable))) {
            throw vary.error(
                    key, "names " + variable.name() + ", which the sets are matched on, and they stay as they are");
        }
        Map<String, Declaration> declared;
        try {
            declared = setting.varying().with(variable.name(), key.substring(dot + 1), value);
        } catch (InvalidInputException e) {
            throw vary.error(
                    key,
                    "cannot be " + Words.quote(value) + ": " + e.errors().get(0).message());
        }
        return new Variation(
                key,
                value,
                requireNonNull(declared.get(variable.name())),
                again.apply(name(model.name(), key, value), Variables.of(declared)));
    }
}
