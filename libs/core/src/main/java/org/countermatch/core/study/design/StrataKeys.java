package org.countermatch.core.study.design;

import java.util.List;
import java.util.Map;
import org.countermatch.core.document.Section;
import org.countermatch.core.study.variable.Derived;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.core.study.variable.Variables;

/** Reads the keys of a design that say what its strata are, and the numbers that go with each stratum. */
final class StrataKeys {
    private static final int MOST_QUANTILES = 100;
    private static final int CASES_PER_QUANTILE = 5;

    private StrataKeys() {}

    /** With {@code mayAsk} the variable may be a measured one, which the draw learns by asking. */
    static Variable by(Section section, Map<String, Variable> variables, boolean mayAsk) {
        String name = section.text("by");
        Variable by = Variables.declared(variables, section, "by", name);
        return mayAsk && by.measured() && !by.changes() && !(by instanceof Derived) && !by.readsPanel()
                ? by
                : Variables.knownForAll(variables, section, "by", name);
    }

    static Strata strata(Section section, Variable by) {
        return by.asCategory().map(category -> levels(section, category)).orElseGet(() -> cuts(section, by));
    }

    /** Strata that need no data to be listed. */
    static Strata declared(Section section, Variable by) {
        Strata strata = strata(section, by);
        if (strata.count() == 0 || section.isSection("cuts")) {
            throw section.error(
                    "by",
                    "needs its strata written out in this design: declare the levels of " + by.name()
                            + ", or list the cuts");
        }
        return strata;
    }

    /** One number for all strata, or a list with one for each. */
    static List<Integer> sizes(Section section, String key, Strata strata, int least) {
        if (!section.isList(key)) {
            return List.of(section.has(key) ? section.integer(key, least, Scheme.MOST_PER_STRATUM) : 1);
        }
        return onePerStratum(section, key, strata, section.integers(key, least, Scheme.MOST_PER_STRATUM));
    }

    /** One probability for all strata, or a list with one for each; 1 if the key is absent. */
    static List<Double> probabilities(Section section, String key, Strata strata) {
        List<Double> values = section.isList(key)
                ? onePerStratum(section, key, strata, section.numbers(key))
                : List.of(section.has(key) ? section.number(key) : 1);
        if (values.size() > 1 && strata.count() == 0) {
            throw section.error(key, "can be a list only if the levels are declared");
        }
        if (!values.stream().allMatch(value -> value >= 1e-6 && value <= 1)) {
            throw section.error(key, "must be from 0.000001 to 1");
        }
        return values;
    }

    private static <T> List<T> onePerStratum(Section section, String key, Strata strata, List<T> values) {
        if (values.size() < 2 || (strata.count() > 0 && values.size() != strata.count())) {
            throw section.error(
                    key,
                    "must be one number, or a list with one for each of the "
                            + (strata.count() > 0 ? strata.count() + " " : "") + "strata");
        }
        return values;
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
            return section.section("cuts", StrataKeys::quantiles);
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
