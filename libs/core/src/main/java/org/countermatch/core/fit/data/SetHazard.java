package org.countermatch.core.fit.data;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.countermatch.core.Moment;
import org.countermatch.core.fit.UnfitModelException;
import org.countermatch.core.fit.algebra.Matrices;
import org.countermatch.core.fit.likelihood.HazardStep;
import org.countermatch.core.fit.likelihood.MatchedLikelihood;
import org.countermatch.core.fit.likelihood.RiskModel;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/**
 * The baseline hazard from sets with one case each. Every case adds a step of u / n, where n people were at risk and u is one over
 * the weighted mean risk of the set's measured members. With all of them measured, that is 1 / Σ w r.
 *
 * <p>Given that the case is measured, u / n is unbiased however many controls are. A set whose case is not has its own time and n, and
 * borrows the mean u of a run of neighbouring sets whose cases are. So the steps fall where the cases do, whoever was measured.
 */
final class SetHazard {
    /** A run has at least so many measured cases, where there are that many. */
    private static final int LENDERS = 10;

    /** Sets by number. The steps of the borrowers rest on the lenders. */
    private record Run(List<Integer> lenders, List<Integer> borrowers) {}

    private final Study study;
    private final List<SampledSet> sets;
    private final Predicate<Member> measured;
    private final double[] logAtRisk;
    /** By set; null while it has none. */
    private final @Nullable HazardStep[] steps;

    private final List<Run> runs = new ArrayList<>();

    /**
     * The sets are in order of time, and each has its case first.
     *
     * @param response null unless it selects
     */
    SetHazard(
            Study study,
            List<SampledSet> sets,
            Predicate<Member> measured,
            @Nullable SetResponse response,
            Function<List<SampledSet>, RiskModel.Risks> risksOf) {
        this.study = study;
        this.sets = sets;
        this.measured = measured;
        logAtRisk = sets.stream().mapToDouble(set -> Math.log(atRisk(set))).toArray();
        steps = new HazardStep[sets.size()];
        int[] own = IntStream.range(0, sets.size()).filter(this::lends).toArray();
        List<SampledSet> answered = IntStream.of(own)
                .mapToObj(s -> SetObservations.measuredPart(sets.get(s), measured))
                .toList();
        int[] starts = SetObservations.starts(answered);
        double[] logShares = new double[starts[own.length]];
        for (int k = 0; k < own.length; k++) {
            List<Member> members = answered.get(k).members();
            double total = 0;
            for (int i = 0; i < members.size(); i++) {
                Member member = members.get(i);
                double rate = response == null
                        ? 1
                        : member.isCase() ? response.rateOfControls(member.stratum()) : response.rate(member);
                total += member.weight() / rate;
                logShares[starts[k] + i] = Math.log(member.weight() / rate);
            }
            for (int row = starts[k]; row < starts[k + 1]; row++) {
                logShares[row] -= Math.log(total);
            }
        }
        new MatchedLikelihood(starts, logShares)
                .forEachSet(risksOf.apply(answered), (k, logMean, slopes) -> put(own[k], logMean, slopes));
        if (own.length < sets.size()) {
            borrow();
        }
    }

    /** In the order of the sets. A matching stratum in which no case is measured has none. */
    List<HazardStep> steps() {
        List<HazardStep> given = new ArrayList<>();
        for (HazardStep step : steps) {
            if (step != null) {
                given.add(step);
            }
        }
        return given;
    }

    /**
     * Of a sum with these heights of {@link #steps}, given the coefficients. Each set adds the square of its height, but a lender's
     * departure from its run's mean also counts for what it lends.
     */
    double variance(double[] heights) {
        double[] bySet = new double[steps.length];
        for (int set = 0, step = 0; set < steps.length; set++) {
            bySet[set] = steps[set] == null ? 0 : heights[step++];
        }
        double[] influence = bySet.clone();
        for (Run run : runs) {
            double borrowed = run.borrowers.stream().mapToDouble(s -> bySet[s]).sum();
            double logMean = logMean(run.borrowers.get(0));
            for (int lender : run.lenders) {
                influence[lender] += borrowed * Math.expm1(logMean - logMean(lender)) / run.lenders.size();
            }
        }
        return Matrices.dot(influence, influence);
    }

    /** From sets with the same matching values and a case of the same stratum, or failing that of any. */
    private void borrow() {
        for (List<Integer> matched :
                grouped(IntStream.range(0, sets.size()).boxed().toList(), this::matching)) {
            for (List<Integer> alike : grouped(matched, s -> failure(s).stratum())) {
                List<Integer> from = alike.stream().anyMatch(this::lends) ? alike : matched;
                cut(
                        from.stream().filter(this::lends).toList(),
                        alike.stream().filter(s -> !lends(s)).toList());
            }
        }
        for (Run run : runs) {
            double least = run.lenders.stream().mapToDouble(this::logMean).min().orElseThrow();
            double[] inverses = run.lenders.stream()
                    .mapToDouble(s -> Math.exp(least - logMean(s)))
                    .toArray();
            double total = Matrices.dot(inverses, Matrices.ones(inverses.length));
            double[] slopes = Matrices.combine(
                    run.lenders.stream()
                            .map(s -> requireNonNull(steps[s]).slopes)
                            .toArray(double[][]::new),
                    Matrices.along(new double[inverses.length], 1 / total, inverses));
            run.borrowers.forEach(s -> put(s, least - Math.log(total / inverses.length), slopes));
        }
    }

    /** Cuts the lenders into runs of nearly equal length. A borrower joins the run of the next lender, or else the last. */
    private void cut(List<Integer> lenders, List<Integer> borrowers) {
        int count = lenders.isEmpty() ? 0 : Math.max(1, lenders.size() / LENDERS);
        for (int k = 0, next = 0; k < count; k++) {
            List<Integer> own = lenders.subList(
                    (int) ((long) k * lenders.size() / count), (int) ((k + 1L) * lenders.size() / count));
            int first = next;
            while (next < borrowers.size() && (k + 1 == count || borrowers.get(next) < own.get(own.size() - 1))) {
                next++;
            }
            if (next > first) {
                runs.add(new Run(own, borrowers.subList(first, next)));
            }
        }
    }

    private static List<List<Integer>> grouped(List<Integer> numbers, Function<Integer, Object> key) {
        return List.copyOf(numbers.stream()
                .collect(Collectors.groupingBy(key, LinkedHashMap::new, Collectors.toList()))
                .values());
    }

    private void put(int set, double logMean, double[] slopes) {
        Map<String, Object> stratum = matching(set);
        if (study.hasDesign()
                && study.design().periodYears() > 0
                && stratum.compute(
                                Model.PERIOD,
                                (key, absent) -> failure(set).values().get(key))
                        == null) {
            throw new UnfitModelException(
                    "with periodYears, it needs each set's calendar block. A sets file has none, so use the cohort");
        }
        Moment time = sets.get(set).time();
        if (time == null) {
            throw lacksColumns();
        }
        steps[set] = new HazardStep(stratum, time, logAtRisk[set] + logMean, slopes, 1);
    }

    private Map<String, Object> matching(int set) {
        List<Variable> match = study.hasDesign() ? study.design().match() : List.of();
        Map<String, Object> values = failure(set).values();
        if (!match.stream().allMatch(variable -> values.containsKey(variable.name()))) {
            throw lacksColumns();
        }
        return HazardStep.stratum(match, values);
    }

    private double logMean(int set) {
        return requireNonNull(steps[set]).logTotal - logAtRisk[set];
    }

    private Member failure(int set) {
        return sets.get(set).members().get(0);
    }

    private boolean lends(int set) {
        return measured.test(failure(set));
    }

    /** Σ w, with any rows that a file leaves out of a stratum put back. */
    private static double atRisk(SampledSet set) {
        Map<List<Object>, Integer> rows = new HashMap<>();
        double total = 0;
        for (Member member : set.members()) {
            if (member.atRisk() == 0) {
                throw lacksColumns();
            }
            int row = rows.merge(List.of(member.stratum(), member.atRisk(), member.sampled()), 1, Integer::sum);
            total += (row - 1) % member.sampled() == 0 ? member.atRisk() : 0;
        }
        return total;
    }

    private static UnfitModelException lacksColumns() {
        return new UnfitModelException(
                "the sets need the columns time, atRisk and sampled, and the matching variables");
    }
}
