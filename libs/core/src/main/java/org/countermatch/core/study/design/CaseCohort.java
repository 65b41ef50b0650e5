package org.countermatch.core.study.design;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.countermatch.core.Decimals;
import org.countermatch.core.document.Section;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.core.study.variable.Variables;
import org.jspecify.annotations.Nullable;

/**
 * Every case, and a subcohort that serves them all.
 *
 * @param fractions the chance of being in the subcohort: one number, or one for each stratum. Empty if it is given
 * @param subcohort the variable that marks one which was drawn elsewhere
 * @param cohortSize null where the data is the whole cohort
 */
public record CaseCohort(
        @Nullable Variable by,
        Strata strata,
        List<Double> fractions,
        @Nullable Variable subcohort,
        @Nullable CohortSize cohortSize)
        implements Scheme {
    static CaseCohort read(Section section, Map<String, Variable> variables) {
        Variable by = section.has("by") ? fixed(section, "by", variables) : null;
        Strata strata = by == null
                ? Strata.one()
                : section.isList("fraction") || section.isSection("cuts")
                        ? StrataKeys.declared(section, by)
                        : StrataKeys.strata(section, by);
        if (section.has("fraction") == section.has("subcohort")) {
            throw section.error(
                    "fraction", "is required, unless subcohort names a variable that marks one; give one of the two");
        }
        boolean sized = section.has(CohortSize.KEY);
        if (sized && section.has("fraction")) {
            throw section.error(
                    CohortSize.KEY,
                    "is for data that has only those sampled, so it needs subcohort in place of fraction");
        }
        return section.has("fraction")
                ? new CaseCohort(by, strata, StrataKeys.probabilities(section, "fraction", strata), null, null)
                : new CaseCohort(
                        by,
                        strata,
                        List.of(),
                        fixed(section, "subcohort", variables),
                        sized ? CohortSize.read(section, by, strata) : null);
    }

    /** Whether a value of the subcohort's variable says yes; null if it says neither that nor no. */
    public static @Nullable Boolean marks(Object value) {
        String text = value instanceof Double number ? Decimals.format(number) : value.toString();
        return text.matches("(?i)1|true|yes|0|false|no") ? Boolean.valueOf(text.matches("(?i)1|true|yes")) : null;
    }

    @Override
    public boolean needsBase() {
        return false;
    }

    @Override
    public Use marginal() {
        return Use.NEVER;
    }

    @Override
    public boolean drawsSets() {
        return false;
    }

    @Override
    public List<Variable> marks() {
        return Stream.ofNullable(subcohort).toList();
    }

    private static Variable fixed(Section section, String key, Map<String, Variable> variables) {
        Variable variable = Variables.knownForAll(variables, section, key, section.text(key));
        if (variable.changes()) {
            throw section.error(
                    key,
                    "names " + variable.name() + ", which changes with time; a subcohort needs a number or a category");
        }
        return variable;
    }
}
