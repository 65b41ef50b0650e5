package org.countermatch.core.study.design;

import java.util.List;
import java.util.Map;
import org.countermatch.core.document.Section;
import org.countermatch.core.study.variable.Variable;

/**
 * Non-cases are asked in random order until each stratum has its quota, the cases included.
 *
 * @param perStratum the quota per case; 0 for none
 * @param probabilities with which someone who was asked is taken. Below 1, this is Bernoulli sampling with stopping
 */
public record Quota(Variable by, Strata strata, List<Integer> perStratum, List<Double> probabilities)
        implements Scheme {
    static Quota read(Section section, Map<String, Variable> variables) {
        Variable by = StrataKeys.by(section, variables, true);
        Strata strata = StrataKeys.declared(section, by);
        Quota quota = new Quota(
                by,
                strata,
                StrataKeys.sizes(section, "perStratum", strata, 0),
                StrataKeys.probabilities(section, "probabilities", strata));
        List<String> withQuota = strata.labels().stream()
                .filter(label -> strata.pick(quota.perStratum, label) > 0)
                .toList();
        if (withQuota.isEmpty()) {
            throw section.error("perStratum", "must set a quota for some stratum");
        }
        if (withQuota.stream().anyMatch(label -> strata.pick(quota.probabilities, label) < 1)) {
            throw section.error("probabilities", "must be 1 for each stratum that has a quota");
        }
        return quota;
    }

    @Override
    public boolean needsBase() {
        return true;
    }

    @Override
    public Use marginal() {
        return Use.NEVER;
    }
}
