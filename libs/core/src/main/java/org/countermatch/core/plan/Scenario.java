package org.countermatch.core.plan;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;
import org.countermatch.core.Decimals;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.document.Section;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/**
 * A made-up costly variable and outcome on a real cohort. Everyone keeps their follow-up, and the failure times stay. At
 * each in turn, the case is chosen afresh from those at risk in proportion to their true relative risk, so the
 * coefficients are exactly true, whatever the cohort's own cases were like.
 */
final class Scenario {
    /** After so many misses a risk set is so small a part of the cohort that listing it is quicker. */
    private static final int TRIES = 2000;

    final Map<String, Double> coefficients;

    private final List<Variable.Fixed> effects;
    private final String variable;
    private final Variable.@Nullable Fixed given;
    private final Map<String, Double> prevalences;
    private final boolean givenNumber;
    private final double correlation;

    Scenario(Section section, Study study) {
        variable = section.text("variable");
        Variable costly = study.variables().get(variable);
        if (costly == null
                || !costly.measured()
                || costly.changes()
                || costly.asCategory().isPresent()) {
            throw section.error("variable", "must name a measured number of the study");
        }
        String surrogate = section.optionalText("given");
        given = Optional.ofNullable(surrogate)
                .map(study.variables()::get)
                .filter(each -> !each.measured())
                .flatMap(Variable::asColumn)
                .orElse(null);
        givenNumber = given != null && given.asCategory().isEmpty();
        if (surrogate != null && given == null) {
            throw section.error("given", "must name a number or a category that is known for everyone");
        }
        if (given != null && !givenNumber) {
            prevalences =
                    section.named("prevalence", 1000, (levels, level) -> levels.between(level, -1e-12, 1 + 1e-12));
        } else {
            prevalences = given == null && section.has("prevalence")
                    ? Map.of("", section.between("prevalence", 0, 1))
                    : Map.of();
        }
        correlation = givenNumber ? section.between("correlation", -1, 1) : 0;
        coefficients = section.named("coefficients", 150, (all, name) -> {
            Variable named = study.variables().get(name.replaceAll("\\[.*]$", ""));
            if (named == null || named.changes() || named.asCategory().isPresent() != name.endsWith("]")) {
                throw all.error(name, "must be a number of the study, or a level of a category such as stage[2]");
            }
            return all.number(name);
        });
        effects = study.variables().values().stream()
                .flatMap(each -> each.asColumn().stream())
                .toList();
    }

    /** @param cohort those of the real people who are enrolled, in an order that owes nothing to how they came */
    Cohort simulate(Cohort real, List<FollowUp> cohort, SplittableRandom random) {
        var spread = numbers(cohort).summaryStatistics();
        double deviation = Math.sqrt(numbers(cohort)
                .map(value -> Math.pow(value - spread.getAverage(), 2))
                .average()
                .orElse(0));
        Cohort people = new Cohort();
        double[] logRisks = new double[cohort.size()];
        for (int i = 0; i < logRisks.length; i++) {
            FollowUp each = cohort.get(i);
            Object surrogate = given == null ? "" : each.designValueAt(given, 0);
            double value;
            if (surrogate instanceof String level && (given != null || !prevalences.isEmpty())) {
                Double prevalence = prevalences.get(level);
                if (prevalence == null) {
                    throw new InvalidInputException(
                            "simulate.prevalence needs a value for the level " + Words.quote(level));
                }
                value = random.nextDouble() < prevalence ? 1 : 0;
            } else {
                double standard = surrogate instanceof Double number && deviation > 0
                        ? (number - spread.getAverage()) / deviation
                        : 0;
                value = correlation * standard + Math.sqrt(1 - correlation * correlation) * random.nextGaussian();
            }
            people.put(real, real.rowOf(each.id()));
            people.measurements().column(variable).setNumber(i, value);
            people.enrol(i, people.birth(i), people.entry(i), people.exit(i), people.hasDates(i), false);
            logRisks[i] = logRisk(people, i);
        }
        double largest = Arrays.stream(logRisks).max().orElse(0);
        double[] risks =
                Arrays.stream(logRisks).map(log -> Math.exp(log - largest)).toArray();
        boolean dates = cohort.stream().anyMatch(each -> each.given().dates());
        cohort.stream()
                .filter(FollowUp::failed)
                .mapToDouble(FollowUp::exit)
                .sorted()
                .forEach(time -> {
                    int chosen = choose(
                            risks,
                            i -> !people.hasEvent(i)
                                    && cohort.get(i).entry() < time
                                    && time <= cohort.get(i).exit(),
                            random);
                    if (chosen >= 0) {
                        double exit = Decimals.add(cohort.get(chosen).origin(), time);
                        people.enrol(chosen, people.birth(chosen), people.entry(chosen), exit, dates, true);
                    }
                });
        return people;
    }

    private DoubleStream numbers(List<FollowUp> cohort) {
        Variable surrogate = given;
        return surrogate != null && givenNumber
                ? cohort.stream().mapToDouble(each -> (Double) each.designValueAt(surrogate, 0))
                : DoubleStream.empty();
    }

    private double logRisk(Cohort people, int row) {
        double log = 0;
        for (Variable.Fixed each : effects) {
            Object value = people.value(row, each);
            log += value instanceof Double number
                    ? number * coefficients.getOrDefault(each.name(), 0.0)
                    : value == null ? 0 : coefficients.getOrDefault(each.name() + "[" + value + "]", 0.0);
        }
        return log;
    }

    /** One of those at risk, in proportion to risks that are at most 1; −1 if there is nobody. */
    private static int choose(double[] risks, IntPredicate atRisk, SplittableRandom random) {
        for (int tries = 0; tries < TRIES; tries++) {
            int i = random.nextInt(risks.length);
            if (atRisk.test(i) && random.nextDouble() < risks[i]) {
                return i;
            }
        }
        int chosen = -1;
        double total = 0;
        for (int i = 0; i < risks.length; i++) {
            if (atRisk.test(i)) {
                total += risks[i];
                chosen = random.nextDouble() * total < risks[i] ? i : chosen;
            }
        }
        return chosen;
    }
}
