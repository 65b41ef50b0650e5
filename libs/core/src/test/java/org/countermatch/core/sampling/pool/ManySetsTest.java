package org.countermatch.core.sampling.pool;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.countermatch.core.Fixtures.counterMatching;
import static org.countermatch.core.Fixtures.draw;
import static org.countermatch.core.Fixtures.map;
import static org.countermatch.core.Fixtures.set;
import static org.countermatch.core.Fixtures.simple;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.countermatch.core.Miners;
import org.countermatch.core.Sorted;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.FractionalTimes;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.Study;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The searches that serve many sets at once, against a look at everyone for each set. */
class ManySetsTest {
    private static final List<Person> PEOPLE = Miners.people(5, 2500);

    @ParameterizedTest
    @CsvSource({"dose,4,0", "z,3,0", "smoker,5,0", "recent,2,0", "hump,4,0", "dose,10,20"})
    void quantilesOfEachRiskSetAreThoseOfSortingIt(String by, int groups, int periodYears) {
        Map<String, Object> design = counterMatching(by, "cuts", map("riskSetQuantiles", groups));
        design.putAll(periodYears == 0 ? map() : map("periodYears", periodYears));
        Study study = Miners.study(
                design,
                map("formula", "z"),
                "recent",
                map("type", "cumulative", "exposure", "radon", "window", 4),
                "hump",
                map("type", "derived", "formula", "abs(dose - 1)"));
        Cohort people = Cohort.copyOf(PEOPLE);
        Roster roster = new Roster(
                study, people, new FractionalTimes(study, people).merged(), Horizon.COMPLETE.over(study, people));
        for (SampledSet set : draw(study, PEOPLE)) {
            RiskSet riskSet = RiskSet.of(roster.candidate(set.id()), study, roster.horizon());
            List<Candidate> eligible = roster.eligible(riskSet).toList();
            Stratifier strata = roster.stratifier.within(eligible::stream, riskSet.time());
            Priorities.Order order = roster.priorities.order(set.id());
            Map<String, List<Candidate>> byStratum =
                    eligible.stream().collect(Collectors.groupingBy(each -> strata.stratum(each, riskSet.time())));
            assertThat(set.members()).hasSize(byStratum.size());
            for (Member member : set.members()) {
                List<Candidate> own = byStratum.get(member.stratum());
                assertThat(member.atRisk()).isEqualTo(own.size());
                assertThat(member.isCase()
                                || own.stream()
                                        .min(Comparator.comparingLong(each -> order.priority(each.hash)))
                                        .orElseThrow()
                                        .id()
                                        .equals(member.id()))
                        .isTrue();
            }
        }
    }

    @Test
    void theCountsWithinThreeCalipersAreThoseOfCountingEveryone() {
        Study study = Miners.study(
                simple(
                        2,
                        "ties",
                        "breslow",
                        "periodYears",
                        20,
                        "match",
                        List.of(
                                map("variable", "z", "within", 0.8),
                                map("variable", "birth", "within", 4),
                                map("variable", "entry", "within", 5))),
                map("formula", "z"));
        Cohort people = Cohort.copyOf(PEOPLE);
        Roster roster = new Roster(
                study, people, new FractionalTimes(study, people).merged(), Horizon.COMPLETE.over(study, people));
        for (SampledSet set : draw(study, PEOPLE)) {
            RiskSet riskSet = RiskSet.of(roster.candidate(set.id()), study, roster.horizon());
            long atRisk = roster.eligible(riskSet).count();
            for (Member control : set.members().subList(1, set.members().size())) {
                long reversed = roster.eligible(riskSet.around(roster.followUp(control.id())))
                        .count();
                assertThat(control.atRisk()).isEqualTo(atRisk);
                assertThat(control.weight())
                        .isCloseTo(Math.min(1, 2.0 / (reversed - 1)) / Math.min(1, 2.0 / (atRisk - 1)), within(1e-12));
            }
        }
    }

    @Test
    void selectionGivesWhatSortingDoes() {
        SplittableRandom random = new SplittableRandom(6);
        for (int trial = 0; trial < 300; trial++) {
            double[] values = random.ints(1 + random.nextInt(60), -1 - trial % 9, 2 + trial)
                    .mapToDouble(value -> value == -1 ? -0.0 : value / 10.0)
                    .toArray();
            int place = random.nextInt(values.length);
            double expected = DoubleStream.of(values).sorted().toArray()[place];
            assertThat(Sorted.select(values, 0, place) + 0.0).isEqualTo(expected + 0.0);
        }
    }
}
