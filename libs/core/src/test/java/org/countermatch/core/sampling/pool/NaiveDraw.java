package org.countermatch.core.sampling.pool;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.design.Caliper;
import org.countermatch.core.study.design.CounterMatching;
import org.countermatch.core.study.design.SimpleSampling;
import org.countermatch.core.study.design.Strata;
import org.countermatch.core.study.design.Ties;

/** The definition of a sample, written out with no index and no shortcut, to hold the sampler against. */
public final class NaiveDraw {
    private NaiveDraw() {}

    /** For each case that is not waiting, everyone at risk by stratum, in order of priority. */
    public static Map<String, Map<String, List<String>>> riskSets(
            Study study, Collection<Person> people, Horizon horizon) {
        Priorities priorities = new Priorities(study.seed());
        List<FollowUp> cohort = followed(study, people);
        int years = study.design().periodYears();
        Map<String, Map<String, List<String>>> riskSets = new HashMap<>();
        for (FollowUp failure : cohort) {
            double t = failure.exit();
            if (!failure.failed()
                    || (years == 0 ? failure.origin() + t : (block(study, failure, t) + 1) * years) > horizon.limit()) {
                continue;
            }
            List<FollowUp> atRisk = near(study, matching(study, cohort, failure, horizon), failure, t);
            Priorities.Order order = priorities.order(failure.id());
            riskSets.put(
                    failure.id(),
                    atRisk.stream()
                            .sorted(Comparator.comparingLong(
                                    each -> each == failure ? -1 : order.priority(priorities.hash(each.id()))))
                            .collect(Collectors.groupingBy(
                                    each -> stratum(study, each, atRisk, t),
                                    Collectors.mapping(FollowUp::id, Collectors.toList()))));
        }
        return riskSets;
    }

    /** Holds the weights of a design with calipers against p(j, c) / p(c, j), with everyone counted for each pair. */
    public static void assertPairWeights(
            Study study, Collection<Person> people, Horizon horizon, List<SampledSet> sets) {
        List<FollowUp> cohort = followed(study, people);
        Map<String, FollowUp> byId = cohort.stream().collect(Collectors.toMap(FollowUp::id, each -> each));
        for (SampledSet set : study.design().calipers().isEmpty() ? List.<SampledSet>of() : sets) {
            FollowUp failure = byId.get(set.id());
            List<FollowUp> matching = matching(study, cohort, failure, horizon);
            for (Member member : set.members()) {
                FollowUp own = byId.get(member.id());
                assertThat(member.weight())
                        .isCloseTo(
                                member.isCase()
                                        ? 1
                                        : chance(study, matching, own, failure, failure.exit())
                                                / chance(study, matching, failure, own, failure.exit()),
                                within(1e-9));
            }
        }
    }

    private static double chance(Study study, List<FollowUp> matching, FollowUp failure, FollowUp control, double t) {
        List<FollowUp> atRisk = near(study, matching, failure, t);
        String stratum = stratum(study, control, atRisk, t);
        int places = Stratifier.of(study.design().scheme()).planned(stratum)
                - (stratum.equals(stratum(study, failure, atRisk, t)) ? 1 : 0);
        long others = atRisk.stream()
                .filter(each -> each != failure && stratum.equals(stratum(study, each, atRisk, t)))
                .count();
        return Math.min(1, (double) places / others);
    }

    private static List<FollowUp> followed(Study study, Collection<Person> people) {
        return people.stream()
                .map(person -> FollowUp.of(person, study.timescale()))
                .filter(Objects::nonNull)
                .toList();
    }

    /** Those who are eligible for a case's set, but for its calipers. */
    private static List<FollowUp> matching(Study study, List<FollowUp> cohort, FollowUp failure, Horizon horizon) {
        Priorities priorities = new Priorities(study.seed());
        double t = failure.exit();
        return cohort.stream()
                .filter(each -> each.entry() < t && t <= each.exit() && each.origin() + t <= horizon.limit())
                .filter(each -> block(study, each, t) == block(study, failure, t))
                .filter(each -> study.design().match().stream()
                        .allMatch(v -> each.valueAt(v, t).equals(failure.valueAt(v, t))))
                .filter(each -> study.design().ties() != Ties.RANDOM
                        || !each.failed()
                        || each.exit() != t
                        || priorities.failureRank(each.id()).compareTo(priorities.failureRank(failure.id())) >= 0)
                .toList();
    }

    private static List<FollowUp> near(Study study, List<FollowUp> people, FollowUp centre, double t) {
        return people.stream()
                .filter(each -> study.design().calipers().stream()
                        .allMatch(caliper ->
                                Math.abs(value(caliper, each, t) - value(caliper, centre, t)) <= caliper.within()))
                .toList();
    }

    private static double block(Study study, FollowUp person, double t) {
        int years = study.design().periodYears();
        return years == 0 ? 0 : Math.floor((person.origin() + t) / years);
    }

    /** Each member as set, id, stratum, n and m. */
    public static Set<List<Object>> members(Study study, Map<String, Map<String, List<String>>> riskSets) {
        Set<List<Object>> members = new HashSet<>();
        riskSets.forEach((set, strata) -> strata.forEach((stratum, ids) -> {
            int planned = study.design().scheme() instanceof CounterMatching design
                    ? design.perStratum().get(design.perStratum().size() == 1 ? 0 : Integer.parseInt(stratum))
                    : ((SimpleSampling) study.design().scheme()).controls() + 1;
            int taken = Math.min(planned, ids.size());
            ids.subList(0, taken).forEach(id -> members.add(List.of(set, id, stratum, ids.size(), taken)));
        }));
        return members;
    }

    private static double value(Caliper caliper, FollowUp person, double t) {
        return caliper.variable() != null
                ? (Double) person.valueAt(caliper.variable(), t)
                : (caliper.name().equals("birth")
                                ? person.given().birth()
                                : person.given().entry())
                        .value();
    }

    private static String stratum(Study study, FollowUp person, List<FollowUp> atRisk, double t) {
        if (!(study.design().scheme() instanceof CounterMatching design)) {
            return "0";
        }
        if (!(person.valueAt(design.by(), t) instanceof Double value)) {
            return (String) person.valueAt(design.by(), t);
        }
        if (design.strata() instanceof Strata.Cuts cuts) {
            return "" + cuts.cuts().stream().filter(cut -> cut < value).count();
        }
        long below = atRisk.stream()
                .filter(each -> (Double) each.valueAt(design.by(), t) < value)
                .count();
        return "" + below * design.strata().count() / atRisk.size();
    }
}
