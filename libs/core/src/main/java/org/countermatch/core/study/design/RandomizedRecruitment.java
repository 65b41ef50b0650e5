package org.countermatch.core.study.design;

import java.util.List;
import java.util.Map;
import org.countermatch.core.document.Section;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/** Each non-case is taken or not by a trial of their own, with their stratum's probability. */
public record RandomizedRecruitment(@Nullable Variable by, Strata strata, List<Double> probabilities)
        implements Scheme {
    static RandomizedRecruitment read(Section section, Map<String, Variable> variables) {
        Variable by = section.has("by") ? StrataKeys.by(section, variables, false) : null;
        Strata strata = by == null ? Strata.one() : StrataKeys.declared(section, by);
        if (!section.has("probabilities")) {
            throw section.error("probabilities", "is required");
        }
        return new RandomizedRecruitment(by, strata, StrataKeys.probabilities(section, "probabilities", strata));
    }

    @Override
    public boolean needsBase() {
        return true;
    }

    @Override
    public Use marginal() {
        return Use.ON_REQUEST;
    }

    @Override
    public boolean takesEachOnTheirOwn() {
        return true;
    }
}
