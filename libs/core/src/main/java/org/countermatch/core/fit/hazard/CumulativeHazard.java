package org.countermatch.core.fit.hazard;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.countermatch.core.Moment;
import org.countermatch.core.fit.Estimate.BaselineHazard;
import org.countermatch.core.fit.UnfitModelException;
import org.countermatch.core.fit.likelihood.HazardStep;
import org.countermatch.core.fit.likelihood.RiskModel;
import org.countermatch.core.fit.matrix.ModelMatrix;
import org.countermatch.core.fit.matrix.Rows;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.variable.Variable;

/**
 * The cumulative hazard of a profile with relative risk r: Λ = Σ r / total over the steps in an interval. Its variance
 * is Σ (r / total)² + bᵀVb, where b is the derivative of Λ by the parameters and V their covariance.
 */
public final class CumulativeHazard {
    private static final int MOST_STRATA = 30;
    private static final int MOST_TIMES = 50;
    private static final int ROUND_TIMES = 10;

    private final ModelMatrix matrix;
    private final RiskModel model;
    private final double[] theta;
    private final List<HazardStep> steps;
    private final HazardVariance variance;
    /** The numbers of each stratum's steps. */
    private final Map<Map<String, Object>, List<Integer>> strata = new LinkedHashMap<>();

    private final Moment first;
    private final Moment last;

    public CumulativeHazard(
            List<HazardStep> steps, ModelMatrix matrix, RiskModel model, double[] theta, HazardVariance variance) {
        this.matrix = matrix;
        this.model = model;
        this.theta = theta;
        this.steps = steps;
        this.variance = variance;
        for (int step = 0; step < steps.size(); step++) {
            strata.computeIfAbsent(steps.get(step).stratum, key -> new ArrayList<>())
                    .add(step);
        }
        first = steps.stream()
                .map(step -> step.time)
                .min(Comparator.comparingDouble(Moment::value))
                .orElseThrow();
        last = steps.stream()
                .map(step -> step.time)
                .max(Comparator.comparingDouble(Moment::value))
                .orElseThrow();
    }

    /** By default at round times, since the failure times themselves are person-level data. */
    public List<BaselineHazard> baseline(List<Moment> requested) {
        if (strata.size() > MOST_STRATA || requested.size() > MOST_TIMES) {
            throw new UnfitModelException(
                    "it is given for at most " + MOST_STRATA + " matching strata and " + MOST_TIMES + " times");
        }
        List<BaselineHazard> points = new ArrayList<>();
        strata.forEach((stratum, own) -> {
            for (Moment time : requested.isEmpty() ? roundTimes() : requested) {
                Jumps jumps = new Jumps(own, matrix.baselineCells(), Double.NEGATIVE_INFINITY, checked(time));
                points.add(new BaselineHazard(
                        stratum, time, jumps.total(), Math.sqrt(jumps.variance(at -> 1)), jumps.cases()));
            }
        });
        return points;
    }

    /** The hazard of a question's profile over its interval. */
    public Jumps jumps(Model.RiskQuestion question, List<Variable> match, int periodYears) {
        Map<String, Object> profile = question.profile();
        Map<String, Object> matched = HazardStep.stratum(match, profile);
        boolean placed = profile.containsKey(Model.PERIOD) || profile.containsKey(Model.ORIGIN);
        if (placed != periodYears > 0) {
            throw new UnfitModelException(
                    placed
                            ? "period and origin need design.periodYears"
                            : "with periodYears, each calendar block has rates of its own. Give a year as period, or the year of birth or entry as origin");
        }
        List<Integer> own = new ArrayList<>();
        strata.forEach((stratum, numbers) -> {
            if (stratum.entrySet().containsAll(matched.entrySet())) {
                numbers.stream()
                        .filter(step -> !placed || inBlock(steps.get(step), profile, periodYears))
                        .forEach(own::add);
            }
        });
        return new Jumps(
                own, matrix.cells(Rows.of(List.of(profile))), checked(question.from()), checked(question.to()));
    }

    private static boolean inBlock(HazardStep step, Map<String, Object> profile, int periodYears) {
        double year = profile.get(Model.ORIGIN) instanceof Double origin
                ? origin + step.time.value()
                : (Double) requireNonNull(profile.get(Model.PERIOD));
        return Double.valueOf(Math.floor(year / periodYears) * periodYears).equals(step.stratum.get(Model.PERIOD));
    }

    /** The steps that someone takes over an interval. */
    public final class Jumps {
        private final List<Integer> taken;
        private final RiskModel.Risks profile;

        private Jumps(List<Integer> candidates, double[][] cells, double from, double to) {
            RiskModel.Risks risks = model.on(cells).risks(theta);
            if (risks == null) {
                throw new UnfitModelException("the model gives this profile a risk that is not positive");
            }
            profile = risks;
            taken = candidates.stream()
                    .filter(step -> from < steps.get(step).time.value()
                            && steps.get(step).time.value() <= to)
                    .toList();
        }

        public double total() {
            double total = 0;
            for (int step : taken) {
                total += height(step);
            }
            return total;
        }

        public int cases() {
            return taken.stream().mapToInt(step -> steps.get(step).cases).sum();
        }

        public NavigableMap<Double, Double> byTime() {
            NavigableMap<Double, Double> jumps = new TreeMap<>();
            taken.forEach(step -> jumps.merge(steps.get(step).time.value(), height(step), Double::sum));
            return jumps;
        }

        /** Of a function of them, given its derivative by the jump at each time. */
        public double variance(DoubleUnaryOperator derivative) {
            double[] heights = new double[steps.size()];
            double[] slopes = new double[profile.width];
            for (int step : taken) {
                heights[step] = height(step)
                        * derivative.applyAsDouble(steps.get(step).time.value());
                for (int j = 0; j < slopes.length; j++) {
                    slopes[j] += heights[step] * (profile.slopes[j][0] - steps.get(step).slopes[j]);
                }
            }
            double result = taken.isEmpty() ? 0 : variance.of(heights, slopes);
            if (!(Double.isFinite(result) && result >= 0)) {
                throw new UnfitModelException("the profile lies too far from the data");
            }
            return result;
        }

        private double height(int step) {
            return Math.exp(profile.log[0] - steps.get(step).logTotal);
        }
    }

    private double checked(Moment time) {
        if (time.date() != last.date()) {
            throw new UnfitModelException(
                    "its times must be " + (last.date() ? "dates" : "numbers") + ", as the sets' are");
        }
        return time.value();
    }

    /** Multiples of 1, 2 or 5 × a power of ten, up to the first that is past the last failure. Dates are year ends. */
    private List<Moment> roundTimes() {
        double from = last.date() ? first.toDate().getYear() : first.value();
        double to = last.date() ? last.toDate().getYear() : last.value();
        double span = to > from ? to - from : last.date() || to == 0 ? 1 : Math.abs(to);
        double rough = Math.max(span / ROUND_TIMES, last.date() ? 1 : Math.ulp(to) * 16);
        BigDecimal power = BigDecimal.ONE.scaleByPowerOfTen((int) Math.floor(Math.log10(rough)));
        BigDecimal step = IntStream.of(1, 2, 5, 10)
                .mapToObj(multiple -> power.multiply(BigDecimal.valueOf(multiple)))
                .filter(candidate -> candidate.doubleValue() >= rough)
                .findFirst()
                .orElse(power.scaleByPowerOfTen(1));
        List<Moment> times = new ArrayList<>();
        BigDecimal time =
                BigDecimal.valueOf(from).divide(step, 0, RoundingMode.CEILING).multiply(step);
        for (; times.isEmpty() || times.get(times.size() - 1).value() < last.value(); time = time.add(step)) {
            times.add(last.date() ? Moment.of(LocalDate.of(time.intValue(), 12, 31)) : Moment.of(time.doubleValue()));
        }
        return times;
    }
}
