package org.countermatch.core.sampling.procedure;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.countermatch.core.study.design.Balanced;
import org.countermatch.core.study.design.CaseBase;
import org.countermatch.core.study.design.CounterMatching;
import org.countermatch.core.study.design.FullCohort;
import org.countermatch.core.study.design.Quota;
import org.countermatch.core.study.design.RandomizedRecruitment;
import org.countermatch.core.study.design.Scheme;
import org.countermatch.core.study.design.SimpleSampling;
import org.countermatch.core.study.design.Strata;

/** The procedure that draws each scheme's sets as a whole. A scheme that is not listed throws, as one that draws no sets would. */
final class Procedures {
    private static final Map<Class<?>, Function<Scheme, Procedure>> BY_SCHEME = Map.ofEntries(
            entry(CounterMatching.class, CounterMatchedSampling::new),
            entry(SimpleSampling.class, simple -> new FrequencyMatching(simple.controls())),
            entry(FullCohort.class, everyone -> new BernoulliSampling(Strata.one(), List.of(1.0))),
            entry(CaseBase.class, caseBase -> new CaseBaseSampling(caseBase.controls())),
            entry(RandomizedRecruitment.class, each -> new BernoulliSampling(each.strata(), each.probabilities())),
            entry(Quota.class, QuotaSampling::new),
            entry(Balanced.class, BalancedSampling::new));

    private Procedures() {}

    static Procedure of(Scheme scheme) {
        return Objects.requireNonNull(
                        BY_SCHEME.get(scheme.getClass()), () -> "no procedure is listed for " + scheme.getClass())
                .apply(scheme);
    }

    static Set<Class<?>> schemes() {
        return BY_SCHEME.keySet();
    }

    private static <S extends Scheme> Map.Entry<Class<?>, Function<Scheme, Procedure>> entry(
            Class<S> kind, Function<S, Procedure> procedure) {
        return Map.entry(kind, scheme -> procedure.apply(kind.cast(scheme)));
    }
}
