package org.countermatch.core.fit;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.countermatch.core.Moment;
import org.countermatch.core.fit.Estimate.AbsoluteRisk;
import org.countermatch.core.fit.Estimate.BaselineHazard;
import org.countermatch.core.study.Model;
import org.countermatch.core.study.Variable;

/**
 * The cumulative hazard of a profile with relative risk r: Λ = Σ r / total over the steps in an interval. Its variance
 * is Σ (r / total)² + bᵀVb, where b is the derivative of Λ by the parameters and V their covariance.
 */
final class CumulativeHazard {
    private static final int MOST_STRATA = 30;
    private static final int MOST_TIMES = 50;
    private static final int ROUND_TIMES = 10;

    private final ModelMatrix matrix;
    private final RiskModel model;
    private final Maximum peak;
    private final Map<Map<String, Object>, List<HazardStep>> strata = new LinkedHashMap<>();
    private final Moment first;
    private final Moment last;

    private record Sum(double value, double se) {}

    CumulativeHazard(List<HazardStep> steps, ModelMatrix matrix, RiskModel model, Maximum peak) {
        this.matrix = matrix;
        this.model = model;
        this.peak = peak;
        steps.forEach(step ->
                strata.computeIfAbsent(step.stratum, key -> new ArrayList<>()).add(step));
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
    List<BaselineHazard> baseline(List<Moment> requested) {
        if (strata.size() > MOST_STRATA || requested.size() > MOST_TIMES) {
            throw new UnfitModelException(
                    "it is given for at most " + MOST_STRATA + " matching strata and " + MOST_TIMES + " times");
        }
        List<BaselineHazard> points = new ArrayList<>();
        strata.forEach((stratum, steps) -> {
            for (Moment time : requested.isEmpty() ? roundTimes() : requested) {
                Sum sum = sum(steps, matrix.baselineCells(), Double.NEGATIVE_INFINITY, checked(time));
                points.add(new BaselineHazard(stratum, time, sum.value(), sum.se()));
            }
        });
        return points;
    }

    /** 1 − exp(−Λ), with bounds from the normal approximation to log Λ. */
    AbsoluteRisk risk(String name, Model.RiskQuestion question, List<Variable> match) {
        List<HazardStep> steps = strata.getOrDefault(HazardStep.stratum(match, question.profile()), List.of());
        Sum sum = sum(
                steps,
                matrix.cells(Rows.of(List.of(question.profile()))),
                checked(question.from()),
                checked(question.to()));
        if (sum.value() == 0) {
            throw new UnfitModelException("no case falls in its interval and stratum");
        }
        double spread = Math.exp(Coefficient.Z * sum.se() / sum.value());
        return new AbsoluteRisk(
                name,
                question.from(),
                question.to(),
                -Math.expm1(-sum.value()),
                Math.exp(-sum.value()) * sum.se(),
                -Math.expm1(-sum.value() / spread),
                -Math.expm1(-sum.value() * spread));
    }

    private Sum sum(List<HazardStep> steps, double[][] cells, double from, double to) {
        RiskModel.Risks profile = model.on(cells).risks(peak.point().theta);
        if (profile == null) {
            throw new UnfitModelException("the model gives this profile a risk that is not positive");
        }
        double value = 0;
        double variance = 0;
        double[] slopes = new double[profile.width];
        for (HazardStep step : steps) {
            if (from < step.time.value() && step.time.value() <= to) {
                double height = Math.exp(profile.log[0] - step.logTotal);
                value += height;
                variance += height * height;
                for (int j = 0; j < slopes.length; j++) {
                    slopes[j] += height * (profile.slopes[j][0] - step.slopes[j]);
                }
            }
        }
        variance += Matrices.dot(slopes, Matrices.times(peak.curvature().inverse, slopes));
        if (!Double.isFinite(variance)) {
            throw new UnfitModelException("the profile lies too far from the data");
        }
        return new Sum(value, Math.sqrt(variance));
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
