package org.countermatch.core.fit;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Moment;
import org.countermatch.core.Words;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.Model;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.Variable;

/**
 * Sampled sets with one case each. A member with a missing value is left out, and the others keep their planned
 * weights: recomputing m from those who responded would bias the estimate.
 */
final class SetObservations implements Observations {
    private final Study study;
    private final int sets;
    private final Map<String, Integer> leftOut = new TreeMap<>();
    private final List<SampledSet> withCase = new ArrayList<>();
    private final List<SampledSet> used = new ArrayList<>();
    private int members;
    private int missing;
    private int unanswered;

    SetObservations(Study study, Model model, List<SampledSet> all) {
        this.study = study;
        sets = all.size();
        List<String> needed = model.variables().stream().map(Variable::name).toList();
        for (SampledSet set : all) {
            if (set.members().stream().filter(Member::isCase).count() > 1) {
                throw new InvalidInputException("set " + Words.quote(set.id()) + " has more than one case");
            }
            List<Member> measured = new ArrayList<>();
            for (Member member : set.members()) {
                if (member.values().keySet().containsAll(needed)) {
                    measured.add(member.isCase() ? 0 : measured.size(), member);
                }
            }
            members += set.members().size();
            missing += set.members().size() - measured.size();
            unanswered += measured.isEmpty() ? 1 : 0;
            boolean hasCase = !measured.isEmpty() && measured.get(0).isCase();
            SampledSet kept = new SampledSet(set.id(), set.time(), measured);
            if (hasCase) {
                withCase.add(kept);
            }
            if (hasCase && measured.size() > 1) {
                used.add(kept);
            } else {
                String reason = set.members().size() == 1
                        ? NO_POSSIBLE_CONTROL
                        : hasCase ? NO_MEASURED_CONTROL : CASE_NOT_MEASURED;
                leftOut.merge(reason, 1, Integer::sum);
            }
        }
    }

    @Override
    public List<Map<String, Object>> rows() {
        return rowsOf(used);
    }

    @Override
    public Likelihood likelihood() {
        return likelihoodOf(used);
    }

    @Override
    public int sets() {
        return sets;
    }

    @Override
    public Map<String, Integer> leftOut() {
        return leftOut;
    }

    @Override
    public List<String> warnings() {
        return missing == 0
                ? List.of()
                : List.of(Words.count(missing, "member", "members") + " of " + members
                        + " had a missing value and were left out. This is valid if being measured depends on neither the"
                        + " stratum nor the value.");
    }

    /**
     * Each set adds 1 / Σ w r: its weights stand for the whole risk set. Over the measured members only, and the sets
     * whose case is among them, that is short by just the chance that nobody in a set is measured.
     */
    @Override
    public List<HazardStep> hazard(ModelMatrix matrix, RiskModel model, double[] theta) {
        RiskModel.Risks risks = model.on(matrix.cells(rowsOf(withCase))).risks(theta);
        if (risks == null) {
            throw new UnfitModelException("a case outside the sets used has a risk that is not positive");
        }
        List<Variable> match = study.hasDesign() ? study.design().match() : List.of();
        MatchedLikelihood likelihood = likelihoodOf(withCase);
        double logAnswered = Math.log1p(-(double) unanswered / sets);
        double[] shares = new double[risks.log.length];
        List<HazardStep> steps = new ArrayList<>();
        int row = 0;
        for (int s = 0; s < withCase.size(); s++) {
            SampledSet set = withCase.get(s);
            Member failure = set.members().get(0);
            Moment time = set.time();
            if (time == null
                    || failure.atRisk() == 0
                    || !match.stream().allMatch(v -> failure.values().containsKey(v.name()))) {
                throw new UnfitModelException(
                        "the sets need the columns time, atRisk and sampled, and the matching variables");
            }
            double[] mean = new double[risks.width];
            double logTotal = likelihood.shares(risks, s, shares, mean) + logAnswered;
            for (int j = 0; j < mean.length; j++) {
                mean[j] += risks.slopes[row * risks.width + j];
            }
            steps.add(new HazardStep(HazardStep.stratum(match, failure.values()), time, logTotal, mean));
            row += set.members().size();
        }
        return steps;
    }

    private static List<Map<String, Object>> rowsOf(List<SampledSet> sets) {
        return sets.stream()
                .flatMap(set -> set.members().stream())
                .map(Member::values)
                .toList();
    }

    private static MatchedLikelihood likelihoodOf(List<SampledSet> sets) {
        int[] starts = new int[sets.size() + 1];
        for (int s = 0; s < sets.size(); s++) {
            starts[s + 1] = starts[s] + sets.get(s).members().size();
        }
        return new MatchedLikelihood(
                starts,
                sets.stream()
                        .flatMap(set -> set.members().stream())
                        .mapToDouble(member -> Math.log(member.weight()))
                        .toArray());
    }
}
