package org.countermatch.core.sampling.procedure;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.sampling.StratumCounts;
import org.countermatch.core.sampling.pool.Candidate;
import org.countermatch.core.study.design.Quota;

/**
 * Non-cases are asked in order of priority until every quota is met. The last one taken has to be of a stratum that ends
 * exactly at its quota, so the weight is the number of controls in such strata: their quotas less the cases in them. A
 * member of a stratum that is taken with probability ρ adds the factor 1 / ρ. A base that ran out had no last one.
 */
final class QuotaSampling extends Procedure {
    private static final String AT_QUOTA = "at quota";

    private final Quota design;

    QuotaSampling(Quota design) {
        this.design = design;
    }

    /** It hands out only as many as are needed even if every awaited answer fills a place, so nobody is asked in vain. */
    @Override
    public Selection draw(StudyBase base) {
        Map<String, Integer> taken = base.count(base.cases.stream());
        long unknown =
                base.cases.stream().filter(each -> base.stratum(each) == null).count();
        List<Candidate> asked = new ArrayList<>(base.cases);
        List<Candidate> controls = new ArrayList<>();
        for (Candidate candidate : base.lowest(base.controls.stream(), base.size())) {
            if (lacking(taken, base.cases.size()) <= unknown) {
                break;
            }
            asked.add(candidate);
            String stratum = base.stratum(candidate);
            if (stratum == null) {
                unknown++;
            } else if (base.passes(candidate, probability(stratum))) {
                taken.merge(stratum, 1, Integer::sum);
                controls.add(candidate);
            }
        }
        Map<String, Integer> atRisk =
                taken.keySet().stream().collect(Collectors.toMap(stratum -> stratum, stratum -> base.size()));
        return new Selection(
                controls, atRisk, asked, unknown > 0, unknown == 0 && lacking(taken, base.cases.size()) > 0);
    }

    @Override
    public RiskWeights weights(SampledSet set) {
        Map<String, Integer> taken = new HashMap<>();
        Set<String> atQuota = new HashSet<>();
        int cases = set.cases();
        int controlsAtQuota = 0;
        for (StratumCounts counts : StratumCounts.of(set).values()) {
            taken.put(counts.stratum(), counts.rows());
            if (counts.rows() == quota(counts.stratum(), cases)) {
                atQuota.add(counts.stratum());
                controlsAtQuota += counts.rows() - counts.cases();
            }
        }
        boolean ranOut = lacking(taken, cases) > 0;
        boolean casesAlone = set.members().size() == cases;
        boolean takesAll = design.probabilities().stream().allMatch(probability -> probability == 1);
        set.require(
                !ranOut
                        || !takesAll
                        || set.members().get(0).atRisk() <= set.members().size(),
                () -> "a quota is not met, though the base has more people");
        set.require(
                ranOut || casesAlone || controlsAtQuota > 0,
                () -> "it has more members than it took to meet the quotas");
        long places =
                atQuota.stream().mapToLong(stratum -> quota(stratum, cases)).sum();
        return new RiskWeights() {
            @Override
            public double ofMember(Member member) {
                return -Math.log(probability(member.stratum()));
            }

            @Override
            public String group(Member member) {
                return !ranOut && !casesAlone && atQuota.contains(member.stratum()) ? AT_QUOTA : "";
            }

            @Override
            public double ofGroup(String group, int inGroup) {
                return group.equals(AT_QUOTA) ? Math.log((double) (places - inGroup)) : 0;
            }
        };
    }

    @Override
    public double shownWeight(String stratum, int atRisk, int sampled) {
        return 1 / probability(stratum);
    }

    private long lacking(Map<String, Integer> taken, int cases) {
        return design.strata().labels().stream()
                .mapToLong(stratum -> Math.max(0, quota(stratum, cases) - taken.getOrDefault(stratum, 0)))
                .sum();
    }

    private long quota(String stratum, long cases) {
        return design.strata().pick(design.perStratum(), stratum) * cases;
    }

    private double probability(String stratum) {
        return design.strata().pick(design.probabilities(), stratum);
    }
}
