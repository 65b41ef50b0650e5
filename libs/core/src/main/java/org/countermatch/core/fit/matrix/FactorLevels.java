package org.countermatch.core.fit.matrix;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.countermatch.core.Decimals;
import org.countermatch.core.Words;
import org.countermatch.core.fit.UnfitModelException;
import org.countermatch.core.formula.Inputs;
import org.countermatch.core.formula.Transform;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.model.Term;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/** Finds the levels that a model's factors have in some rows, and warns of those that are absent. */
record FactorLevels(List<String> warnings) {
    static final String NO_VALUE =
            ": a log needs values above zero, a root none below, a divisor cannot be zero, and the breaks of cut() have to hold every value. The lowest break is outside unless include.lowest = TRUE.";

    /** By factor, its levels or the names of its columns. A plain number has none. */
    Map<Term.Factor, List<String>> of(Model model, Rows rows) {
        Map<Term.Factor, List<String>> levels = new HashMap<>();
        for (Term.Factor factor : model.terms().stream()
                .flatMap(term -> term.factors().stream())
                .distinct()
                .toList()) {
            Transform transform = factor.transform();
            if (transform != null) {
                levels.put(factor, labelsOf(transform, rows.byName(factor.inputs())));
            } else {
                factor.variable()
                        .asCategory()
                        .ifPresent(category ->
                                levels.put(factor, levelsOf(category, present(factor.variable(), rows))));
            }
        }
        return levels;
    }

    /** Refuses rows that have a level beyond these. */
    static void checkKnown(Map<Term.Factor, List<String>> levels, Rows rows) {
        levels.forEach((factor, known) -> {
            Transform transform = factor.transform();
            if (!known.containsAll(
                    transform != null
                            ? transform.labels(rows.byName(factor.inputs()))
                            : present(factor.variable(), rows))) {
                throw new UnfitModelException(
                        "a level of " + factor.name() + " does not occur in the sets that were used");
            }
        });
    }

    private List<String> labelsOf(Transform transform, Inputs rows) {
        for (Map.Entry<String, String> pair :
                transform.argument().dependencies().compared()) {
            Set<String> present = present(rows.levels(pair.getKey()));
            String level = pair.getValue();
            if (present.contains(level)) {
                continue;
            }
            Double number = Decimals.parse(level);
            for (String other : present) {
                if (other.equalsIgnoreCase(level.strip()) || (number != null && number.equals(Decimals.parse(other)))) {
                    throw new UnfitModelException(transform.text() + " compares " + pair.getKey() + " with "
                            + Words.quote(level) + ", but the data has " + Words.quote(other) + ". Spell it that way.");
                }
            }
            warnings.add("Nobody in the sets used has " + pair.getKey() + " at " + Words.quote(level) + ", which "
                    + transform.text() + " compares it with.");
        }
        List<String> labels = transform.labels(rows);
        if (labels.isEmpty()) {
            throw new UnfitModelException(transform.text() + " cannot be computed for any member" + NO_VALUE);
        }
        return labels;
    }

    private List<String> levelsOf(Variable.Category category, Set<String> present) {
        List<String> absent = category.levels().stream()
                .filter(level -> !present.contains(level))
                .toList();
        if (!absent.isEmpty()) {
            warnings.add("Nobody in the sets used has " + category.name() + " at " + Words.list(absent) + ".");
        }
        String reference = category.reference();
        if (reference != null && present.add(reference) && absent.isEmpty()) {
            warnings.add("Nobody in the sets used has " + category.name() + " at its reference level "
                    + Words.quote(reference) + ".");
        }
        if (present.isEmpty()) {
            throw new UnfitModelException(category.name() + " cannot be computed for any member" + NO_VALUE);
        }
        return present.stream().sorted(category.order()).toList();
    }

    private static Set<String> present(Variable category, Rows rows) {
        return present(rows.levels(category));
    }

    private static Set<String> present(@Nullable String[] levels) {
        Set<String> present = new HashSet<>();
        for (String level : levels) {
            if (level != null) {
                present.add(level);
            }
        }
        return present;
    }
}
