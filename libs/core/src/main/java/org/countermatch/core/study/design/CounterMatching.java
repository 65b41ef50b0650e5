package org.countermatch.core.study.design;

import java.util.List;
import java.util.Map;
import org.countermatch.core.document.Section;
import org.countermatch.core.study.variable.Variable;

/**
 * A fixed number of members per case from each stratum, wherever the cases fall.
 *
 * @param perStratum one number for all strata, or one for each in order; the cases are counted
 * @param firstStage if not 0, so many random controls per case are drawn first, and asked for the strata's variable
 */
public record CounterMatching(Variable by, Strata strata, List<Integer> perStratum, int firstStage) implements Scheme {
    @Override
    public boolean resolved() {
        return !(strata instanceof Strata.CaseQuantiles) && (perStratum.size() == 1 || strata.count() > 0);
    }

    static CounterMatching read(Section section, Map<String, Variable> variables) {
        int firstStage = section.has("firstStage") ? section.integer("firstStage", 1, MOST_PER_STRATUM) : 0;
        Variable by = StrataKeys.by(section, variables, firstStage > 0);
        boolean needsNoData = by.measured() && (section.isList("perStratum") || section.isSection("cuts"));
        Strata strata = needsNoData ? StrataKeys.declared(section, by) : StrataKeys.strata(section, by);
        return new CounterMatching(by, strata, StrataKeys.sizes(section, "perStratum", strata, 1), firstStage);
    }

    @Override
    public boolean needsBase() {
        return false;
    }

    @Override
    public Use marginal() {
        return firstStage > 0 ? Use.NEVER : Use.ON_REQUEST;
    }

    @Override
    public List<Integer> membersPerCase() {
        return perStratum;
    }
}
