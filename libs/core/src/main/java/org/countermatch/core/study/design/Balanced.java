package org.countermatch.core.study.design;

import java.util.Map;
import org.countermatch.core.document.Section;
import org.countermatch.core.study.variable.Variable;

/** The balanced two-stage design: all cases, and so many controls per case, shared equally among the strata. */
public record Balanced(Variable by, Strata strata, int controls) implements Scheme {
    static Balanced read(Section section, Map<String, Variable> variables) {
        Variable by = StrataKeys.by(section, variables, false);
        return new Balanced(by, StrataKeys.declared(section, by), section.integer("controls", 1, MOST_PER_STRATUM));
    }

    @Override
    public boolean needsBase() {
        return true;
    }

    @Override
    public Use marginal() {
        return Use.DEFAULT;
    }
}
