package org.countermatch.core.sampling;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.countermatch.core.study.Balanced;
import org.countermatch.core.study.CaseBase;
import org.countermatch.core.study.CounterMatching;
import org.countermatch.core.study.Design;
import org.countermatch.core.study.FullCohort;
import org.countermatch.core.study.Quota;
import org.countermatch.core.study.RandomizedRecruitment;
import org.countermatch.core.study.Scheme;
import org.countermatch.core.study.SimpleSampling;
import org.countermatch.core.study.Strata;

/** A design for sets that are drawn as a whole. It supplies the draw, and the weights that undo it in the likelihood. */
public abstract class Procedure {
    private static final Map<Class<?>, Function<Scheme, Procedure>> PROCEDURES = Map.ofEntries(
            entry(CounterMatching.class, CounterMatchedSampling::new),
            entry(SimpleSampling.class, simple -> new FrequencyMatching(simple.controls())),
            entry(FullCohort.class, everyone -> new BernoulliSampling(Strata.one(), List.of(1.0))),
            entry(CaseBase.class, caseBase -> new CaseBaseSampling(caseBase.controls())),
            entry(RandomizedRecruitment.class, each -> new BernoulliSampling(each.strata(), each.probabilities())),
            entry(Quota.class, QuotaSampling::new),
            entry(Balanced.class, BalancedSampling::new));

    Procedure() {}

    public static Procedure of(Design design) {
        Class<?> kind = design.scheme().getClass();
        return requireNonNull(PROCEDURES.get(kind), () -> "no procedure is listed for " + kind)
                .apply(design.scheme());
    }

    static Set<Class<?>> schemes() {
        return PROCEDURES.keySet();
    }

    private static <S extends Scheme> Map.Entry<Class<?>, Function<Scheme, Procedure>> entry(
            Class<S> kind, Function<S, Procedure> procedure) {
        return Map.entry(kind, scheme -> procedure.apply(kind.cast(scheme)));
    }

    /**
     * The weights for a set that is not open, apart from any sampling of cases.
     *
     * @throws InvalidInputException if this design could not have drawn it
     */
    public abstract RiskWeights weights(SampledSet set);

    abstract Selection draw(StudyBase base);

    /** What the sets table shows as a member's weight. */
    double shownWeight(String stratum, int atRisk, int sampled) {
        return (double) atRisk / sampled;
    }
}
