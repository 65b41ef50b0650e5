package org.countermatch.core.fit.analysis;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.countermatch.core.fit.Coefficient;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.UnfitModelException;
import org.countermatch.core.fit.estimator.EstimatorResult;
import org.countermatch.core.fit.hazard.CumulativeHazard;
import org.countermatch.core.study.CompetingEvents;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/** Adds the baseline hazard and the absolute risks to an estimate. */
public final class AbsoluteRisks {
    private final Study study;
    private final List<String> warnings = new ArrayList<>();

    private AbsoluteRisks(Study study) {
        this.study = study;
    }

    /** The baseline is given where it can be. Its absence is explained only to those who asked for it. */
    public static Estimate add(
            Study study, Model model, EstimatorResult fitted, Supplier<EstimatorResult> competingFit) {
        if (fitted.estimate().status() != Estimate.Status.CONVERGED) {
            return fitted.estimate();
        }
        AbsoluteRisks work = new AbsoluteRisks(study);
        List<Estimate.BaselineHazard> baseline = new ArrayList<>();
        List<Estimate.AbsoluteRisk> risks = new ArrayList<>();
        work.attempt(
                "The baseline hazard",
                !model.baselineTimes().isEmpty() || !model.absoluteRisks().isEmpty(),
                () -> {
                    if (study.hasDesign()
                            && !study.design().calipers().isEmpty()
                            && !model.estimation().needsCohort()) {
                        throw new UnfitModelException(
                                "a set stands only for those within its calipers; the weighted estimator gives it");
                    }
                    CumulativeHazard hazard = fitted.hazard().get();
                    work.attempt("The absolute risks", !model.absoluteRisks().isEmpty(), () -> {
                        CompetingEvents.objection(study, model).ifPresent(why -> {
                            throw new UnfitModelException(why);
                        });
                        CumulativeHazard competing = model.estimation().competing() == null
                                        || model.absoluteRisks().isEmpty()
                                ? null
                                : converged(competingFit.get());
                        model.absoluteRisks()
                                .forEach((name, question) -> work.attempt(
                                        "The absolute risk " + name,
                                        true,
                                        () -> risks.add(work.risk(name, question, hazard, competing))));
                    });
                    work.attempt(
                            "The baseline hazard",
                            !model.baselineTimes().isEmpty(),
                            () -> baseline.addAll(hazard.baseline(model.baselineTimes())));
                });
        return fitted.estimate().withHazards(baseline, risks).warning(work.warnings);
    }

    private static CumulativeHazard converged(EstimatorResult competing) {
        Estimate estimate = competing.estimate();
        if (estimate.status() != Estimate.Status.CONVERGED) {
            throw new UnfitModelException("the model of the competing event does not converge. "
                    + estimate.warnings().get(0).replaceFirst("\\.$", ""));
        }
        return competing.hazard().get();
    }

    /** 1 − exp(−Λ) without a competing event. The bounds are from the normal approximation to log(−log(1 − risk)). */
    private Estimate.AbsoluteRisk risk(
            String name, Model.RiskQuestion question, CumulativeHazard hazard, @Nullable CumulativeHazard competing) {
        List<Variable> match = study.hasDesign() ? study.design().match() : List.of();
        int periodYears = study.hasDesign() ? study.design().periodYears() : 0;
        CumulativeHazard.Jumps own = hazard.jumps(question, match, periodYears);
        if (own.total() == 0) {
            throw new UnfitModelException("no case falls in its interval and stratum");
        }
        Incidence incidence = competing == null
                ? new Incidence(own.total(), Math.sqrt(own.variance(time -> 1)))
                : incidence(own, competing.jumps(question, match, periodYears));
        double total = incidence.total();
        double spread = Math.exp(Coefficient.Z * incidence.se() / total);
        return new Estimate.AbsoluteRisk(
                name,
                question.from(),
                question.to(),
                -Math.expm1(-total),
                Math.exp(-total) * incidence.se(),
                -Math.expm1(-total / spread),
                -Math.expm1(-total * spread),
                competing != null,
                own.cases());
    }

    /** A risk as −log(1 − risk). */
    private record Incidence(double total, double se) {}

    /** Σ S(t−) (1 − exp(−a − b)) a / (a + b) over the two hazards' jumps a and b. Their errors are taken as independent. */
    private static Incidence incidence(CumulativeHazard.Jumps own, CumulativeHazard.Jumps competing) {
        NavigableMap<Double, Double> ownJumps = own.byTime();
        NavigableMap<Double, Double> otherJumps = competing.byTime();
        Map<Double, double[]> derivatives = new TreeMap<>();
        Stream.of(ownJumps, otherJumps)
                .forEach(jumps -> jumps.keySet().forEach(time -> derivatives.put(time, new double[2])));
        double risk = 0;
        double surviving = 1;
        for (Map.Entry<Double, double[]> at : derivatives.entrySet()) {
            double a = ownJumps.getOrDefault(at.getKey(), 0.0);
            double sum = Math.max(a + otherJumps.getOrDefault(at.getKey(), 0.0), Double.MIN_NORMAL);
            double failing = -Math.expm1(-sum) / sum;
            risk += surviving * failing * a;
            // A jump also takes all the later risk down with it: the final risk is taken off below.
            at.getValue()[1] = surviving * a / sum * (Math.exp(-sum) - failing) + risk;
            at.getValue()[0] = at.getValue()[1] + surviving * failing;
            surviving *= Math.exp(-sum);
        }
        double whole = risk;
        if (!(whole < 1)) {
            throw new UnfitModelException("the profile lies too far from the data");
        }
        double variance = own.variance(time -> requireNonNull(derivatives.get(time))[0] - whole)
                + competing.variance(time -> requireNonNull(derivatives.get(time))[1] - whole);
        return new Incidence(-Math.log1p(-whole), Math.sqrt(variance) / (1 - whole));
    }

    private void attempt(String what, boolean asked, Runnable work) {
        try {
            work.run();
        } catch (UnfitModelException e) {
            if (asked) {
                warnings.add(what + " cannot be given: " + e.getMessage() + ".");
            }
        }
    }
}
