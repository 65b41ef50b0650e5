package org.countermatch.core.fit.data;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.countermatch.core.Words;
import org.countermatch.core.fit.Coefficient;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.algebra.Matrices;
import org.countermatch.core.fit.likelihood.Likelihood;
import org.countermatch.core.fit.likelihood.LogisticLikelihood;
import org.countermatch.core.fit.likelihood.RiskModel;
import org.countermatch.core.fit.matrix.ModelMatrix;
import org.countermatch.core.fit.matrix.Rows;
import org.countermatch.core.fit.solve.Maximum;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.sampling.StratumCounts;
import org.countermatch.core.sampling.procedure.Procedure;
import org.countermatch.core.sampling.procedure.RiskWeights;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.model.Model;
import org.jspecify.annotations.Nullable;

/**
 * Sets under a logistic likelihood with the offset −log π, where π is a control's chance of being sampled.
 *
 * <p>Where people are sampled independently, π is known and this is the conditional likelihood itself. Otherwise it is
 * the marginal likelihood of Langholz and Goldstein's (2001) section 7, with π = n / N for the n of a stratum's N non-cases
 * who were taken. Its covariance is then Breslow and Cain's, I⁻¹ (I − C) I⁻¹, where C = Σ (1/n − 1/N) W Wᵀ over the strata
 * and W = Σ p (1 − p) x over a stratum's members.
 */
public final class LogisticObservations extends ScreenedObservations {
    private static final String ZERO_SELECTION = "zeroSelectionProbability";
    private static final String REMEDY = " Use the conditional likelihood, with a design that is not balanced.";
    private static final int FEWEST_CASES_PER_BASE = 5;
    private static final int AMPLE_CASES_PER_BASE = 30;
    /** Of √cases / cases per base. The bias goes with one over the cases per base, and at this it is about half a standard error. */
    private static final double MOST_BIAS = 2.5;

    private static final int MOST_BASES_LISTED = 500;

    private final Model model;
    private final GroupedResponse response;
    private final boolean estimatedSelection;
    private final List<Member> members = new ArrayList<>();
    private final List<SampledSet> bases = new ArrayList<>();
    private final int[] starts;
    private final LogisticLikelihood likelihood;

    /** One stratum's part of C: 1/n − 1/N, Σ p (1 − p), and W on slopes that are centred in the base. */
    private static final class Share {
        final int base;
        final double factor;
        final double[] slopes;
        double weight;

        Share(int base, double factor, int width) {
            this.base = base;
            this.factor = factor;
            slopes = new double[width];
        }
    }

    public LogisticObservations(Study study, Model model, List<SampledSet> sets) {
        super(model, sets);
        this.model = model;
        response = new GroupedResponse(narrowed, screening.measured);
        estimatedSelection = !study.design().independent();
        IntStream.Builder ends = IntStream.builder().add(0);
        DoubleStream.Builder offsets = DoubleStream.builder();
        for (SampledSet set : screening.used) {
            RiskWeights weights = Procedure.of(study.design()).weights(asDrawn(set));
            Map<String, StratumCounts> strata = estimatedSelection ? StratumCounts.complete(asDrawn(set)) : Map.of();
            if (strata.values().stream().anyMatch(counts -> selection(counts) == 0)) {
                screening.leftOut.merge(ZERO_SELECTION, 1, Integer::sum);
                continue;
            }
            double ofBase = model.commonBaseline() ? 0 : response.offset(set);
            set.members().stream().filter(screening.measured).forEach(member -> {
                StratumCounts counts = strata.get(member.stratum());
                members.add(member);
                offsets.add(logCaseProbability(study, member)
                        + response.offset(member)
                        + ofBase
                        + (counts == null ? weights.ofMember(member) : -Math.log(selection(counts))));
            });
            bases.add(set);
            ends.add(members.size());
        }
        starts = ends.build().toArray();
        boolean[] isCase = new boolean[members.size()];
        IntStream.range(0, isCase.length)
                .forEach(i -> isCase[i] = members.get(i).isCase());
        likelihood = new LogisticLikelihood(starts, isCase, offsets.build().toArray(), !model.commonBaseline());
    }

    @Override
    public @Nullable String objection() {
        if (bases.size() < screening.used.size() / 2.0) {
            return "The marginal likelihood is not valid here: in most bases some stratum has an estimated selection probability of zero."
                    + REMEDY;
        }
        if (!approximate() || screening.used.isEmpty()) {
            return null;
        }
        if (casesPerBase() < FEWEST_CASES_PER_BASE) {
            return "The marginal likelihood is not valid with fewer than " + FEWEST_CASES_PER_BASE + " cases per base."
                    + REMEDY;
        }
        return casesPerBase() < AMPLE_CASES_PER_BASE && Math.sqrt(screening.used.size() / casesPerBase()) > MOST_BIAS
                ? "The marginal likelihood is not valid with so many bases of few cases: its bias does not shrink as its bounds do."
                        + REMEDY
                : null;
    }

    @Override
    public @Nullable String awaited() {
        return response.awaited();
    }

    @Override
    public List<String> warnings() {
        List<String> warnings = new ArrayList<>(screening.warnings());
        if (bases.size() < screening.used.size()) {
            warnings.add("The marginal likelihood is not valid for "
                    + Words.count(screening.used.size() - bases.size(), "base", "bases")
                    + ", where a stratum has an estimated selection probability of zero. Leaving those out biases it."
                    + REMEDY);
        }
        if (approximate() && !screening.used.isEmpty() && casesPerBase() < AMPLE_CASES_PER_BASE) {
            warnings.add("With few cases per base the marginal likelihood is biased away from no effect." + REMEDY);
        }
        return warnings;
    }

    @Override
    public Rows rows() {
        return Rows.of(members.stream().map(Member::values).toList());
    }

    @Override
    public Likelihood likelihood() {
        return likelihood;
    }

    @Override
    public boolean trueLikelihood() {
        return !approximate();
    }

    @Override
    public double[][] covariance(RiskModel riskModel, Maximum peak) {
        double[][] inverse = peak.curvature().inverse;
        double[][] covariance = Matrices.copy(inverse);
        for (Share share : shares(peak, requireNonNull(riskModel.risks(peak.point().theta)))) {
            Matrices.addOuter(covariance, -share.factor, Matrices.times(inverse, share.slopes), 0);
        }
        Matrices.mirror(covariance);
        return covariance;
    }

    /** In the centred parameters the information splits into a number for each base and the matrix of the fit. */
    @Override
    public List<Estimate.BaselineOdds> baselineOdds(ModelMatrix matrix, RiskModel riskModel, Maximum peak) {
        RiskModel.Risks risks = requireNonNull(riskModel.risks(peak.point().theta));
        RiskModel.Risks reference = riskModel.on(matrix.baselineCells()).risks(peak.point().theta);
        List<Estimate.BaselineOdds> odds = new ArrayList<>();
        List<Share> shares = shares(peak, risks);
        for (int b = 0;
                !model.commonBaseline() && reference != null && bases.size() <= MOST_BASES_LISTED && b < bases.size();
                b++) {
            LogisticLikelihood.Base base = likelihood.new Base(risks, b);
            double[] distance = Matrices.along(reference.slopesOf(0), -1, base.centre);
            double[] spread = Matrices.times(peak.curvature().inverse, distance);
            double variance = 1 / base.information + Matrices.dot(distance, spread);
            for (Share share : shares) {
                variance -= share.factor
                        * Math.pow(
                                (share.base == b ? share.weight / base.information : 0)
                                        + Matrices.dot(share.slopes, spread),
                                2);
            }
            double log = base.intercept + reference.log[0];
            double margin = Coefficient.Z * Math.sqrt(variance);
            odds.add(new Estimate.BaselineOdds(
                    bases.get(b).id(),
                    Coefficient.finite(Math.exp(log)),
                    Coefficient.finite(Math.exp(log - margin)),
                    Coefficient.finite(Math.exp(log + margin)),
                    bases.get(b).cases()));
        }
        return odds;
    }

    /** Under separation the peak is that of a limit of the likelihood. */
    private List<Share> shares(Maximum peak, RiskModel.Risks risks) {
        LogisticLikelihood maximised = (LogisticLikelihood) peak.point().likelihood;
        List<Share> all = new ArrayList<>();
        for (int b = 0; estimatedSelection && b < bases.size(); b++) {
            LogisticLikelihood.Base base = maximised.new Base(risks, b);
            Map<String, Share> shares = new TreeMap<>();
            for (StratumCounts counts : StratumCounts.of(asDrawn(bases.get(b))).values()) {
                double taken = counts.sampled() - counts.cases();
                shares.put(
                        counts.stratum(), new Share(b, taken == 0 ? 0 : (1 - selection(counts)) / taken, risks.width));
            }
            for (int i = starts[b]; i < starts[b + 1]; i++) {
                Share share = requireNonNull(shares.get(members.get(i).stratum()));
                share.weight += base.weight(i);
                System.arraycopy(
                        Matrices.along(share.slopes, base.weight(i), base.centred(i)), 0, share.slopes, 0, risks.width);
            }
            all.addAll(shares.values());
        }
        return all;
    }

    /** Whether it holds only for large bases. */
    private boolean approximate() {
        return estimatedSelection || !model.commonBaseline();
    }

    private double casesPerBase() {
        return screening.used.stream().mapToInt(SampledSet::cases).average().orElse(0);
    }

    private static double selection(StratumCounts counts) {
        return counts.atRisk() == counts.cases()
                ? 1
                : (double) (counts.sampled() - counts.cases()) / (counts.atRisk() - counts.cases());
    }
}
