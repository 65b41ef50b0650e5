package org.countermatch.core.fit.data;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.fit.Details;
import org.countermatch.core.fit.UnfitModelException;
import org.countermatch.core.fit.algebra.Curvature;
import org.countermatch.core.fit.algebra.Matrices;
import org.countermatch.core.fit.hazard.CumulativeHazard;
import org.countermatch.core.fit.likelihood.CaseScore;
import org.countermatch.core.fit.likelihood.Likelihood;
import org.countermatch.core.fit.likelihood.MatchedLikelihood;
import org.countermatch.core.fit.likelihood.PairedLikelihood;
import org.countermatch.core.fit.likelihood.RiskModel;
import org.countermatch.core.fit.matrix.ModelMatrix;
import org.countermatch.core.fit.matrix.Rows;
import org.countermatch.core.fit.solve.Maximum;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.model.Model;
import org.jspecify.annotations.Nullable;

/**
 * Sampled sets with one case each. A member with a missing value is left out, and the others keep their planned
 * weights: recomputing m from those who responded would bias the estimate.
 *
 * <p>The likelihood is that of whole sets, unless calipers or a {@link SetResponse} that selects call for pairs.
 */
public final class SetObservations extends ScreenedObservations {
    /** With fewer sets for each coefficient, a sandwich can be far too small. */
    private static final int FEW_SETS_EACH = 20;

    private final Study study;
    private final boolean penalised;
    private final boolean calipers;
    private final boolean subset;
    private final List<SampledSet> used;
    private final Collection<SampledSet> ofStudy;
    /** Null unless it selects. */
    private final @Nullable SetResponse response;

    private final @Nullable String awaited;
    private final Likelihood likelihood;

    /** {@code all} are the sets of the model's own outcome, in order of time. */
    public SetObservations(Study study, Model model, List<SampledSet> all, Collection<SampledSet> ofStudy) {
        super(model, all);
        this.study = study;
        this.ofStudy = ofStudy;
        subset = model.estimation().subset() != null;
        penalised = model.estimation().penalised();
        calipers = study.hasDesign() && !study.design().calipers().isEmpty();
        Predicate<Member> measured = screening.noneMissing() ? member -> true : screening.measured;
        used = screening.used.stream().map(set -> measuredPart(set, measured)).toList();
        SetResponse seen = screening.noneMissing() ? null : new SetResponse(narrowed, ofStudy, measured);
        awaited = seen == null ? null : seen.awaited();
        SetResponse selecting = seen != null && seen.selects() ? seen : null;
        response = selecting;
        int[] starts = starts(used);
        double[] logWeights = new double[starts[used.size()]];
        double[] counts = Matrices.ones(logWeights.length);
        int row = 0;
        for (SampledSet set : used) {
            for (Member member : set.members()) {
                if (selecting != null) {
                    counts[row] /= selecting.rate(set.members().get(0)) * selecting.rate(member);
                }
                logWeights[row++] = Math.log(member.weight());
            }
        }
        // With one control, a pair is the whole set.
        likelihood = selecting != null || (calipers && logWeights.length > 2 * used.size())
                ? new PairedLikelihood(starts, logWeights, counts)
                : new MatchedLikelihood(starts, logWeights);
    }

    /** With their measured members, in the order of the rows. */
    public List<SampledSet> used() {
        return used;
    }

    /** A test of whether whole sets would still be fitted, and not pairs, if only some of the measured had a value. */
    public Predicate<Predicate<Member>> staysWhole() {
        SetResponse whole = new SetResponse(narrowed, ofStudy, screening.measured);
        return valued -> {
            SetResponse seen = new SetResponse(whole, valued);
            return !seen.selects() && seen.awaited() == null;
        };
    }

    @Override
    public Rows rows() {
        return rowsOf(used);
    }

    @Override
    public Likelihood likelihood() {
        return likelihood;
    }

    @Override
    public List<String> warnings() {
        return Stream.concat(
                        super.warnings().stream(),
                        response == null || awaited != null ? Stream.empty() : Stream.of(response.explanation()))
                .toList();
    }

    @Override
    public @Nullable String objection() {
        if (calipers && study.design().twoStage()) {
            return "Calipers and a first stage cannot be fitted together: a control's weight needs the strata of everyone within their own calipers. Match on groups in place of the calipers.";
        }
        return calipers && used.stream().anyMatch(set -> set.members().get(0).weight() != 1)
                ? "The sets were drawn within calipers, but do not have the weights of pairs yet."
                : null;
    }

    @Override
    public @Nullable String awaited() {
        return awaited;
    }

    @Override
    public boolean trueLikelihood() {
        return pairs() == null;
    }

    @Override
    public Details.@Nullable Pairs pairs() {
        return likelihood instanceof PairedLikelihood ? new Details.Pairs(calipers, response != null) : null;
    }

    /** For pairs the sandwich. Where that cannot be trusted, it may only widen the inverse information. */
    @Override
    public double[][] covariance(RiskModel model, Maximum peak) {
        double[][] inverse = peak.curvature().inverse;
        if (!(peak.point().likelihood instanceof PairedLikelihood pairs) || !(peak.regular() || model.logLinear())) {
            return inverse;
        }
        double[][] sandwich = pairs.sandwich(requireNonNull(model.risks(peak.point().theta)), inverse);
        int[] free = IntStream.range(0, inverse.length)
                .filter(j -> inverse[j][j] > 0)
                .toArray();
        if (!penalised
                && used.size() >= FEW_SETS_EACH * free.length
                && new Curvature(sandwich, free).positiveDefinite) {
            return sandwich;
        }
        double[] widening = Matrices.ones(inverse.length);
        IntStream.of(free).forEach(j -> widening[j] = Math.sqrt(Math.max(1, sandwich[j][j] / inverse[j][j])));
        for (int a = 0; a < inverse.length; a++) {
            int row = a;
            Arrays.setAll(sandwich[a], b -> inverse[row][b] * widening[row] * widening[b]);
        }
        return sandwich;
    }

    @Override
    public CumulativeHazard cumulativeHazard(ModelMatrix matrix, RiskModel model, Maximum peak) {
        double[] theta = peak.point().theta;
        if (study.hasDesign() && study.design().twoStage()) {
            throw new UnfitModelException("the weights stand only for the first stage");
        }
        if (subset) {
            throw new UnfitModelException("the weights stand for the whole cohort, and not for the subset");
        }
        List<SampledSet> withCase = narrowed.stream()
                .filter(set -> set.cases() > 0)
                .map(set -> measuredPart(set, member -> true))
                .toList();
        SetHazard hazard = new SetHazard(study, withCase, screening.measured, response, answered -> {
            RiskModel.Risks risks =
                    (answered.size() == used.size() ? model : model.on(matrix.cells(rowsOf(answered)))).risks(theta);
            if (risks == null) {
                throw new UnfitModelException("a case outside the sets used has a risk that is not positive");
            }
            return risks;
        });
        double[][] covariance = covariance(model, peak);
        return new CumulativeHazard(
                hazard.steps(),
                matrix,
                model,
                theta,
                (heights, slopes) ->
                        hazard.variance(heights) + Matrices.dot(slopes, Matrices.times(covariance, slopes)));
    }

    /** Each stands for the cases of its stratum whose sets could not be used. */
    @Override
    public List<CaseScore> cases(Likelihood fitted, RiskModel.Risks risks) {
        Function<List<SampledSet>, Map<String, Long>> byStratum = sets -> sets.stream()
                .flatMap(set -> set.members().stream())
                .filter(Member::isCase)
                .collect(Collectors.groupingBy(Member::stratum, Collectors.counting()));
        Map<String, Long> all = byStratum.apply(narrowed);
        Map<String, Long> kept = byStratum.apply(used);
        double[] residuals = fitted.score(risks).residuals;
        int[] starts = starts(used);
        return IntStream.range(0, used.size())
                .mapToObj(set -> {
                    double[] score = new double[risks.width];
                    for (int row = starts[set]; row < starts[set + 1]; row++) {
                        Matrices.add(score, residuals[row], risks.slopesOf(row));
                    }
                    String stratum = used.get(set).members().get(0).stratum();
                    return new CaseScore(
                            starts[set],
                            (double) requireNonNull(all.get(stratum)) / requireNonNull(kept.get(stratum)),
                            score);
                })
                .toList();
    }

    /** The measured members, with the case first if it is one of them. */
    static SampledSet measuredPart(SampledSet set, Predicate<Member> measured) {
        boolean whole = set.members().get(0).isCase();
        for (Member member : set.members()) {
            whole &= measured.test(member);
        }
        return whole
                ? set
                : set.withMembers(set.members().stream()
                        .filter(measured)
                        .sorted(Comparator.comparing(member -> !member.isCase()))
                        .toList());
    }

    /** The row at which each set starts, and then the number of rows. */
    public static int[] starts(List<SampledSet> sets) {
        int[] starts = new int[sets.size() + 1];
        for (int s = 0; s < sets.size(); s++) {
            starts[s + 1] = starts[s] + sets.get(s).members().size();
        }
        return starts;
    }

    private static Rows rowsOf(List<SampledSet> sets) {
        List<Map<String, Object>> rows = new ArrayList<>();
        for (SampledSet set : sets) {
            for (Member member : set.members()) {
                rows.add(member.values());
            }
        }
        return Rows.of(rows);
    }
}
