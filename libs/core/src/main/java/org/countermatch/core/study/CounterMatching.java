package org.countermatch.core.study;

import java.util.List;
import java.util.Map;

/**
 * A fixed number of members from each stratum, wherever the case falls.
 *
 * @param perStratum one number for all strata, or one for each in order; the case is counted
 */
public record CounterMatching(Variable by, Strata strata, List<Integer> perStratum) implements Scheme {
    private static final int MOST_QUANTILES = 100;
    private static final int CASES_PER_QUANTILE = 5;

    @Override
    public boolean resolved() {
        return !(strata instanceof Strata.CaseQuantiles) && (perStratum.size() == 1 || strata.count() > 0);
    }

    static CounterMatching read(Section section, Map<String, Variable> variables) {
        Variable by = Variables.knownForAll(variables, section, "by", section.text("by"));
        Strata strata = by instanceof Variable.Category category ? levels(section, category) : cuts(section, by);
        List<Integer> perStratum;
        if (section.isList("perStratum")) {
            perStratum = section.integers("perStratum", 1, MOST_PER_STRATUM);
            if (perStratum.size() < 2 || (strata.count() > 0 && perStratum.size() != strata.count())) {
                throw section.error(
                        "perStratum",
                        "must be one number, or a list with one for each of the "
                                + (strata.count() > 0 ? strata.count() + " " : "") + "strata");
            }
        } else {
            perStratum = List.of(section.has("perStratum") ? section.integer("perStratum", 1, MOST_PER_STRATUM) : 1);
        }
        return new CounterMatching(by, strata, perStratum);
    }

    private static Strata levels(Section section, Variable.Category by) {
        if (section.has("cuts")) {
            throw section.error("cuts", "cannot divide the category " + by.name() + "; its levels are the strata");
        }
        List<String> recorded = section.distinctTexts("strata");
        if (!recorded.isEmpty() && !recorded.containsAll(by.levels())) {
            throw section.error("strata", "must list every level of " + by.name());
        }
        return new Strata.Levels(recorded.isEmpty() ? by.levels() : recorded);
    }

    private static Strata cuts(Section section, Variable by) {
        if (section.isSection("cuts")) {
            return section.section("cuts", CounterMatching::quantiles);
        }
        List<Double> cuts = section.numbers("cuts");
        if (cuts.isEmpty()) {
            throw section.error(
                    "cuts", "is required, since " + by.name() + " is a number; give cuts, or declare it a category");
        }
        if (!cuts.equals(cuts.stream().distinct().sorted().toList())) {
            throw section.error("cuts", "must increase");
        }
        return new Strata.Cuts(cuts);
    }

    private static Strata quantiles(Section section) {
        if (section.has("riskSetQuantiles")) {
            return new Strata.RiskSetQuantiles(section.integer("riskSetQuantiles", 2, MOST_QUANTILES));
        }
        int count = section.integer("caseQuantiles", 2, MOST_QUANTILES);
        int minimumCases = section.has("minimumCases")
                ? section.integer("minimumCases", count, Integer.MAX_VALUE)
                : CASES_PER_QUANTILE * count;
        List<Double> resolved = section.numbers("resolved");
        if (resolved.isEmpty()) {
            return new Strata.CaseQuantiles(count, minimumCases);
        }
        // Tied quantiles repeat a cut, and leave a stratum empty.
        if (resolved.size() != count - 1
                || !resolved.equals(resolved.stream().sorted().toList())) {
            throw section.error("resolved", "must list " + (count - 1) + " cuts in order");
        }
        return new Strata.Cuts(resolved);
    }
}
