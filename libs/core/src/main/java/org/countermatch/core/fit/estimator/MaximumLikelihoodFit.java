package org.countermatch.core.fit.estimator;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.countermatch.core.Words;
import org.countermatch.core.fit.Coefficient;
import org.countermatch.core.fit.Details;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.Estimate.Status;
import org.countermatch.core.fit.EstimateBasis;
import org.countermatch.core.fit.ModelParameter;
import org.countermatch.core.fit.algebra.Identification;
import org.countermatch.core.fit.data.Observations;
import org.countermatch.core.fit.inference.ProfileBounds;
import org.countermatch.core.fit.inference.RatioTests;
import org.countermatch.core.fit.inference.WaldTests;
import org.countermatch.core.fit.matrix.ModelMatrix;
import org.countermatch.core.fit.solve.Maximum;
import org.countermatch.core.fit.solve.Search;
import org.countermatch.core.study.model.Model;

/** One model on one set of observations, from the search to the estimate that reports it. */
final class MaximumLikelihoodFit {
    private static final int MOST_RESTARTS = 3;
    private static final double LEVEL_PEAK = 100;
    private static final double NONE = Double.NaN;

    private final Model model;
    private final Observations data;
    private final EstimateBasis basis;
    private final boolean inFull;
    private final ModelMatrix matrix;
    private final Search search;
    private final Map<Integer, Double> fixed;
    private final Identification identification;
    private final Set<Integer> lost = new TreeSet<>();
    private final List<String> warnings = new ArrayList<>();

    MaximumLikelihoodFit(Model model, Observations data, EstimateBasis basis, boolean inFull) {
        this.inFull = inFull;

        this.model = model;
        this.data = data;
        this.basis = basis;
        matrix = data.matrix(model);
        search = new Search(
                data.objective(matrix), matrix.parameters, basis.counts().setsUsed());
        fixed = matrix.scaled(model.fixed());
        identification = search.identify(fixed);
    }

    EstimatorResult fit() {
        Map<Integer, Double> held = search.holding(fixed, identification);
        Maximum peak = search.whole(held);
        lost.addAll(search.lost(held));
        for (int restarts = 0; restarts <= MOST_RESTARTS && peak != null && reportable(peak); restarts++) {
            double[][] covariance = data.covariance(search.objective.model, peak);
            ProfileBounds profile = new ProfileBounds(search, held, peak, covariance);
            if (inFull && model.scanned().isEmpty()) {
                profile.prepare();
            }
            List<Coefficient> coefficients = new ArrayList<>();
            warnings.clear();
            for (int j = 0; j < matrix.parameters.size(); j++) {
                coefficients.add(coefficient(j, peak, profile, covariance[j][j]));
            }
            Maximum higher = profile.higher();
            if (higher == null) {
                Maximum found = peak;
                List<Details.Attributable> fractions = status(peak, new ArrayList<>()) == Status.CONVERGED
                        ? new AttributableFractions(data, matrix, peak, covariance).of(model, warnings::add)
                        : List.of();
                Estimate estimate = report(peak, coefficients, covariance).ofPairs(data.pairs());
                return new EstimatorResult(
                        estimate.with(estimate.details().withAttributable(fractions)),
                        matrix.levels,
                        () -> data.cumulativeHazard(matrix, search.objective.model, found));
            }
            peak = search.from(higher.point().theta, held, false);
        }
        return EstimatorResult.without(basis.notConverged());
    }

    private static boolean reportable(Maximum peak) {
        return peak.peaked() || (peak.settled() && peak.onBoundary());
    }

    private Coefficient coefficient(int j, Maximum peak, ProfileBounds profile, double variance) {
        ModelParameter parameter = matrix.parameters.get(j);
        double prior = model.priorVariance().getOrDefault(parameter.name(), 1.0);
        Double given = model.fixed().get(parameter.name());
        if (given != null) {
            return Coefficient.of(parameter, Coefficient.Status.FIXED, given, NONE, NONE, NONE, prior);
        }
        if (!identification.estimable(j)) {
            return Coefficient.of(parameter, Coefficient.Status.NOT_ESTIMABLE, NONE, NONE, NONE, NONE, prior);
        }
        if (lost.contains(j)) {
            warnings.add(parameter.name()
                    + " cannot be estimated: only members whom another variable separates bear on it.");
            return Coefficient.of(parameter, Coefficient.Status.NOT_ESTIMABLE, NONE, NONE, NONE, NONE, prior);
        }
        double scale = parameter.scale();
        double se = peak.onBoundary() ? NONE : Math.sqrt(variance) / scale;
        if (!(inFull && model.shows(parameter.term())) && peak.regular()) {
            return Coefficient.of(
                    parameter, Coefficient.Status.ESTIMATED, peak.point().theta[j] / scale, se, NONE, NONE, prior);
        }
        ProfileBounds.Bound lower = profile.bound(j, -1);
        ProfileBounds.Bound upper = profile.bound(j, 1);
        if (peak.unbounded().contains(j)) {
            boolean rises = upper.end() == ProfileBounds.End.FLAT;
            boolean falls = lower.end() == ProfileBounds.End.FLAT;
            Coefficient.Status status = rises == falls
                    ? Coefficient.Status.NOT_ESTIMABLE
                    : rises ? Coefficient.Status.PLUS_INFINITY : Coefficient.Status.MINUS_INFINITY;
            warnings.add(parameter.name()
                    + (rises == falls ? " has no finite estimate" : " is " + (rises ? "plus" : "minus") + " infinity")
                    + ": the likelihood rises without end, as when a level has no case or a variable separates cases from"
                    + " controls. Report its bound, if it has one, or merge levels.");
            return Coefficient.of(parameter, status, NONE, NONE, lower.value() / scale, upper.value() / scale, prior);
        }
        if (se * scale > LEVEL_PEAK * (upper.value() - lower.value())) {
            warnings.add(
                    parameter.name() + " is finite, but the likelihood is almost level around it, so its estimate and"
                            + " standard error mean little. Report its bounds.");
        }
        explain(parameter, "lower", lower);
        explain(parameter, "upper", upper);
        return Coefficient.of(
                parameter,
                Coefficient.Status.ESTIMATED,
                peak.point().theta[j] / scale,
                se,
                lower.value() / scale,
                upper.value() / scale,
                prior);
    }

    private void explain(ModelParameter parameter, String side, ProfileBounds.Bound bound) {
        String reason = switch (bound.end()) {
            case FOUND -> "";
            case FLAT -> "the profile likelihood is too flat on that side";
            case EDGE -> "some member's risk reaches zero before the likelihood has fallen far enough";
            case FAILED -> "the search for it did not converge";
        };
        if (!reason.isEmpty()) {
            warnings.add(parameter.name() + " has no " + side + " bound: " + reason + ".");
        }
    }

    private Estimate report(Maximum peak, List<Coefficient> coefficients, double[][] covariance) {
        Status status = status(peak, warnings);

        warnings.addAll(matrix.warnings);
        int rank = identification.free().size();
        Estimate.Inference inference = new Estimate.Inference(
                peak.logLikelihood(),
                data.trueLikelihood() ? Double.valueOf(2 * (rank - peak.logLikelihood())) : null,
                status == Status.CONVERGED ? matrix.unscaled(covariance) : List.of(),
                status == Status.CONVERGED && !data.trueLikelihood()
                        ? matrix.unscaled(peak.curvature().inverse)
                        : List.of(),
                inFull && (data.trueLikelihood() || data.pairs() != null)
                        ? new RatioTests(search, fixed, peak, rank, covariance).all()
                        : data.hasWaldTests() && status == Status.CONVERGED
                                ? WaldTests.of(matrix.parameters, fixed.keySet(), peak.point().theta, covariance)
                                : List.of());
        return basis.estimate(
                status,
                warnings,
                coefficients,
                inference,
                status == Status.CONVERGED ? data.baselineOdds(matrix, search.objective.model, peak) : List.of());
    }

    private Status status(Maximum peak, List<String> warnings) {
        if (peak.onBoundary()) {
            warnings.add(
                    0,
                    "The maximum lies on the boundary, where some member's relative risk reaches zero. Standard"
                            + " errors do not apply there, and bounds and tests are rough. A log-linear term has no such boundary.");
        }
        if (!identification.collinear().isEmpty()) {
            warnings.add(
                    0,
                    "The data cannot tell these apart, since their columns are collinear within the sets: "
                            + names(identification.collinear()) + ". Remove one, or check the reference level.");
        }
        if (!identification.constant().isEmpty()) {
            warnings.add(
                    0,
                    "These make no difference within any set, as happens with a variable that was matched on: "
                            + names(identification.constant())
                            + ". They are taken as zero; remove them, or give a value under \"fixed\".");
        }
        if (!peak.unbounded().isEmpty()) {
            return Status.INFINITE;
        }
        if (identification.free().size() + fixed.size() < matrix.parameters.size()) {
            return Status.NOT_ESTIMABLE;
        }
        return peak.onBoundary() ? Status.BOUNDARY : Status.CONVERGED;
    }

    private String names(Set<Integer> parameters) {
        return Words.list(
                parameters.stream().map(j -> matrix.parameters.get(j).name()).toList());
    }
}
