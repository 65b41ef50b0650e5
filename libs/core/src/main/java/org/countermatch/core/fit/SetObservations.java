package org.countermatch.core.fit;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.countermatch.core.Moment;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.Model;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.Variable;

/**
 * Sampled sets with one case each. A member with a missing value is left out, and the others keep their planned
 * weights: recomputing m from those who responded would bias the estimate.
 */
final class SetObservations extends ScreenedObservations {
    private final Study study;
    private final List<SampledSet> all;
    private final List<SampledSet> used;
    private final MatchedLikelihood likelihood;

    SetObservations(Study study, Model model, List<SampledSet> all) {
        super(model, all);
        this.study = study;
        this.all = all;
        used = screening.used.stream().map(this::measured).toList();
        likelihood = likelihoodOf(used);
    }

    /** With their measured members, in the order of the rows. */
    List<SampledSet> used() {
        return used;
    }

    @Override
    public Rows rows() {
        return rowsOf(used);
    }

    @Override
    public Likelihood likelihood() {
        return likelihood;
    }

    /**
     * Each set adds 1 / Σ w r: its weights stand for the whole risk set. Over the measured members only, and the sets
     * whose case is among them, that is short by just the chance that nobody in a set is measured.
     */
    @Override
    public List<HazardStep> hazard(ModelMatrix matrix, RiskModel model, double[] theta) {
        if (study.hasDesign() && study.design().twoStage()) {
            throw new UnfitModelException("the weights stand only for the first stage");
        }
        List<SampledSet> answered = all.stream()
                .map(this::measured)
                .filter(set -> !set.members().isEmpty())
                .toList();
        List<SampledSet> withCase =
                answered.stream().filter(set -> set.members().get(0).isCase()).toList();
        boolean allUsed = withCase.size() == used.size();
        RiskModel.Risks risks = (allUsed ? model : model.on(matrix.cells(rowsOf(withCase)))).risks(theta);
        if (risks == null) {
            throw new UnfitModelException("a case outside the sets used has a risk that is not positive");
        }
        List<Variable> match = study.hasDesign() ? study.design().match() : List.of();

        double logAnswered = Math.log((double) answered.size() / all.size());
        List<HazardStep> steps = new ArrayList<>();
        (allUsed ? likelihood : likelihoodOf(withCase)).forEachSet(risks, (s, logTotal, mean) -> {
            SampledSet set = withCase.get(s);
            Member failure = set.members().get(0);
            Moment time = set.time();
            if (time == null
                    || failure.atRisk() == 0
                    || !match.stream().allMatch(v -> failure.values().containsKey(v.name()))) {
                throw new UnfitModelException(
                        "the sets need the columns time, atRisk and sampled, and the matching variables");
            }
            Map<String, Object> stratum = HazardStep.stratum(match, failure.values());
            if (study.hasDesign()
                    && study.design().periodYears() > 0
                    && stratum.compute(
                                    Model.PERIOD,
                                    (key, absent) -> failure.values().get(key))
                            == null) {
                throw new UnfitModelException(
                        "with periodYears, it needs each set's calendar block. A sets file has none, and a study that stored its sets without has to be rebuilt");
            }
            steps.add(new HazardStep(stratum, time, logTotal + logAnswered, mean));
        });
        return steps;
    }

    /** The measured members, with the case first if it is one of them. */
    private SampledSet measured(SampledSet set) {
        if (screening.noneMissing()
                && !set.members().isEmpty()
                && set.members().get(0).isCase()) {
            return set;
        }
        return set.withMembers(set.members().stream()
                .filter(screening.measured)
                .sorted(Comparator.comparing(member -> !member.isCase()))
                .toList());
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

    private static MatchedLikelihood likelihoodOf(List<SampledSet> sets) {
        int[] starts = new int[sets.size() + 1];
        for (int s = 0; s < sets.size(); s++) {
            starts[s + 1] = starts[s] + sets.get(s).members().size();
        }
        double[] logWeights = new double[starts[sets.size()]];
        int row = 0;
        for (SampledSet set : sets) {
            for (Member member : set.members()) {
                logWeights[row++] = Math.log(member.weight());
            }
        }
        return new MatchedLikelihood(starts, logWeights);
    }
}
