package org.countermatch.core.plan;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.countermatch.core.Job;
import org.countermatch.core.document.Section;
import org.jspecify.annotations.Nullable;

/** Designs compared on a described population, with no simulation. Power is that of a two-sided Wald test. */
public final class ExactPlan {
    private static final NormalDistribution NORMAL = new NormalDistribution(null, 0, 1);
    private static final int MOST_DESIGNS = 50;
    private static final int MOST_CONTROLS = 100;
    private static final double ROUNDING = 1e-9;

    private final Population population;
    private final Asymptotics asymptotics;
    private final List<PlannedDesign> designs;
    private final int cases;
    private final int budget;
    private final int target;
    private final double power;
    private final double critical;
    private final double diseaseProbability;
    private final Map<PlannedDesign, double[]> variances = new HashMap<>();

    /**
     * One design. The maps are by parameter, and null stands for what does not exist.
     *
     * @param equivalentControls the fewest simple controls per case that do as well, if 100 do
     * @param casesNeeded to reach the plan's power
     * @param power with the plan's number of cases
     * @param manyCasesEfficiency with many cases per set, no effect and the plan's probability of disease
     */
    public record Compared(
            String design,
            int measuredPerCase,
            Map<String, @Nullable Double> efficiency,
            Map<String, @Nullable Integer> equivalentControls,
            Map<String, @Nullable Long> casesNeeded,
            Map<String, @Nullable Double> power,
            @Nullable Double manyCasesEfficiency) {}

    /** The best counter-matched design that the budget pays for. It is compared after the plan's own, unless it is one of them. */
    public record Best(String target, List<Integer> perStratum, double efficiency, long measurements) {}

    /** The answer to an exact plan. */
    public record Answer(List<Compared> designs, @Nullable Best best, List<String> warnings) implements PlanAnswer {
        @Override
        public List<Map<String, @Nullable Object>> rows() {
            List<Map<String, @Nullable Object>> rows = new ArrayList<>();
            designs.forEach(each -> each.efficiency.keySet().forEach(name -> {
                Map<String, @Nullable Object> row = new LinkedHashMap<>();
                row.put("design", each.design);
                row.put("parameter", name);
                row.put("measured", each.measuredPerCase);
                row.put("efficiency", each.efficiency.get(name));
                row.put("equivalentControls", each.equivalentControls.get(name));
                row.put("casesNeeded", each.casesNeeded.get(name));
                row.put("power", each.power.get(name));
                row.put("manyCasesEfficiency", each.manyCasesEfficiency);
                rows.add(row);
            }));
            return rows;
        }

        @Override
        public String measuredAs() {
            return "People measured per case";
        }
    }

    /** Checks a plan's document. */
    public ExactPlan(Map<?, ?> document) {
        Section section = new Section("", document);
        population = section.section("population", Population::read);
        asymptotics = new Asymptotics(population);
        designs = section.sections("designs", MOST_DESIGNS, PlannedDesign::read);
        cases = section.has("cases") || section.has("budget") ? section.integer("cases", 1, 100_000_000) : 0;
        budget = section.has("budget") ? section.integer("budget", 2 * cases, Integer.MAX_VALUE) : 0;
        List<String> names = population.parameters();
        target = section.has("target")
                ? section.choice("target", names.stream().collect(Collectors.toMap(name -> name, names::indexOf)))
                : names.indexOf(names.contains("XZ") ? "XZ" : "Z");
        double alpha = section.has("alpha") ? section.between("alpha", 1e-15, 1) : 0.05;
        critical = NORMAL.inverseCumulativeProbability(1 - alpha / 2);
        power = section.has("power") ? section.between("power", alpha, 1) : 0.8;
        diseaseProbability = section.has("diseaseProbability") ? section.between("diseaseProbability", 0, 1) : 0;
        if (diseaseProbability > 0
                ? names.size() > 1
                : designs.stream().anyMatch(design -> design.type() == PlannedDesign.Type.CASE_BASE)) {
            throw section.error(
                    "diseaseProbability", "is needed for caseBase, and goes only with an exposure and its surrogate");
        }
        section.finish();
        if (designs.stream().distinct().mapToDouble(asymptotics::compositions).sum() > Asymptotics.MOST_COMPOSITIONS) {
            throw section.error(
                    "designs",
                    "are too large to enumerate; take fewer members, since such sets are all but the full cohort");
        }
    }

    public Answer answer() {
        List<String> warnings = new ArrayList<>();
        PlannedDesign best = budget == 0 ? null : best();
        List<Compared> compared = Stream.concat(
                        designs.stream(), Stream.ofNullable(best).filter(design -> !designs.contains(design)))
                .map(design -> compare(design, warnings))
                .toList();
        return new Answer(
                compared,
                best == null
                        ? null
                        : new Best(
                                population.parameters().get(target),
                                best.sizes(),
                                asymptotics.cohortVariances()[target] / variance(best, target),
                                (long) best.members() * cases),
                warnings.stream().distinct().toList());
    }

    private Compared compare(PlannedDesign design, List<String> warnings) {
        Compared result = new Compared(
                design.toString(),
                design.members(),
                new LinkedHashMap<>(),
                new LinkedHashMap<>(),
                new LinkedHashMap<>(),
                new LinkedHashMap<>(),
                diseaseProbability == 0 ? null : NullFormulas.efficiency(population, design, diseaseProbability));
        for (int j = 0; j < population.parameters().size(); j++) {
            String name = population.parameters().get(j);
            double variance = variance(design, j);
            if (Double.isInfinite(variance)) {
                result.efficiency.put(name, null);
                if (design.type() != PlannedDesign.Type.CASE_BASE) {
                    warnings.add(design + " cannot estimate " + name + ", which does not vary within its sets.");
                }
                continue;
            }
            double effect = Math.abs(population.effects().get(j));
            double shift = effect * Math.sqrt(cases / variance);
            result.efficiency.put(name, asymptotics.cohortVariances()[j] / variance);
            result.equivalentControls.put(name, equivalentControls(variance, j));
            result.casesNeeded.put(
                    name,
                    effect == 0
                            ? null
                            : (long) Math.ceil(variance
                                    * Math.pow((critical + NORMAL.inverseCumulativeProbability(power)) / effect, 2)));
            result.power.put(
                    name,
                    cases == 0
                            ? null
                            : NORMAL.cumulativeProbability(shift - critical)
                                    + NORMAL.cumulativeProbability(-shift - critical));
            if (design.type() == PlannedDesign.Type.COUNTER_MATCHING) {
                warnIfWorse(design, j, warnings);
            }
        }
        return result;
    }

    private void warnIfWorse(PlannedDesign design, int parameter, List<String> warnings) {
        PlannedDesign simple = PlannedDesign.simple(Math.min(MOST_CONTROLS, design.members() - 1));
        double ratio = variance(simple, parameter) / variance(design, parameter);
        if (ratio < 1 - ROUNDING) {
            warnings.add(String.format(
                    Locale.ROOT,
                    "%s loses precision for %s: it has %.1f%% of the information of %s.",
                    design,
                    population.parameters().get(parameter),
                    100 * ratio,
                    simple));
        }
    }

    private @Nullable Integer equivalentControls(double variance, int parameter) {
        IntPredicate enough =
                controls -> variance(PlannedDesign.simple(controls), parameter) <= variance * (1 + ROUNDING);
        int high = 1;
        while (!enough.test(high)) {
            if (high == MOST_CONTROLS) {
                return null;
            }
            high = Math.min(2 * high, MOST_CONTROLS);
        }
        int low = high / 2;
        while (high - low > 1) {
            int middle = (low + high) / 2;
            if (enough.test(middle)) {
                high = middle;
            } else {
                low = middle;
            }
        }
        return high;
    }

    private PlannedDesign best() {
        int members = Math.min(budget / cases, MOST_CONTROLS + 1);
        return IntStream.range(1, members)
                .mapToObj(negative -> PlannedDesign.counterMatching(negative, members - negative))
                .min(Comparator.comparingDouble(design -> variance(design, target)))
                .orElseThrow();
    }

    private double variance(PlannedDesign design, int parameter) {
        Job.check();
        return variances.computeIfAbsent(design, asymptotics::variances)[parameter];
    }
}
