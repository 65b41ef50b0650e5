package org.countermatch.core.sampling;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.countermatch.core.Fixtures.cohort;
import static org.countermatch.core.Fixtures.counterMatching;
import static org.countermatch.core.Fixtures.draw;
import static org.countermatch.core.Fixtures.ids;
import static org.countermatch.core.Fixtures.map;
import static org.countermatch.core.Fixtures.person;
import static org.countermatch.core.Fixtures.simple;
import static org.countermatch.core.Fixtures.study;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;
import org.countermatch.core.Fixtures;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.fit.Coefficient;
import org.countermatch.core.fit.Fitter;
import org.countermatch.core.fit.SampledCohort;
import org.countermatch.core.fit.SimulatedCohort;
import org.countermatch.core.sampling.Adoption.Loss;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.design.Timescale;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Sets that another program drew. Here that program is the sampler with another seed. */
class AdoptionTest {
    static Stream<Map<String, Object>> designs() {
        return Stream.of(
                simple(2, "match", "sex", "ties", "breslow"),
                counterMatching("g", "perStratum", 2, "ties", "breslow"),
                counterMatching("z", "cuts", map("riskSetQuantiles", 2), "perStratum", 2, "ties", "breslow"),
                simple(2, "match", List.of(map("variable", "z", "within", 0.5)), "ties", "breslow"));
    }

    /** The cases have the controls of these sets. */
    static List<Person> adopting(List<Person> people, List<SampledSet> old) {
        Map<String, List<String>> controls = old.stream()
                .collect(Collectors.toMap(
                        SampledSet::id,
                        set -> ids(set).stream().skip(1).sorted().toList()));
        return people.stream()
                .map(person -> person.withAdopted(controls.getOrDefault(person.id(), List.of())))
                .toList();
    }

    private static Set<Member> members(SampledSet set) {
        return Set.copyOf(set.members());
    }

    @ParameterizedTest
    @MethodSource("designs")
    void adoptedSetsComeBackWithTheirWeightsAndOtherCasesGetTheStudysOwn(Map<String, Object> design) {
        Study study = study("design", design);
        List<Person> people = cohort(new Random(1), 5000);
        List<SampledSet> old = draw(study.withSeed(99), people);
        List<SampledSet> own = draw(study, people);
        int half = old.size() / 2;

        Sampler sampler = Sampler.draw(study, adopting(people, old.subList(0, half)), Horizon.COMPLETE);

        assertThat(sampler.sets().subList(0, half))
                .map(AdoptionTest::members)
                .isEqualTo(
                        old.subList(0, half).stream().map(AdoptionTest::members).toList());
        assertThat(sampler.sets().subList(half, own.size())).isEqualTo(own.subList(half, own.size()));
        assertThat(sampler.summary().adopted().sets()).isEqualTo(half);
        assertThat(sampler.doubtsOfAdoption(id -> true)).isEmpty();
    }

    @Test
    void moreControlsAreAddedInOrderOfPriority() {
        List<Person> people = cohort(new Random(2), 600);
        Study study = study("design", simple(3, "ties", "breslow"));
        List<SampledSet> pairs =
                draw(study("design", simple(1, "ties", "breslow")).withSeed(99), people);
        List<SampledSet> own = draw(study, people);
        List<SampledSet> topped = draw(study, adopting(people, pairs));
        assertThat(topped).hasSameSizeAs(pairs).isNotEmpty();
        for (int set = 0; set < topped.size(); set++) {
            assertThat(ids(topped.get(set)))
                    .isEqualTo(Stream.concat(ids(pairs.get(set)).stream(), ids(own.get(set)).stream())
                            .distinct()
                            .limit(4)
                            .toList());
        }
    }

    @ParameterizedTest
    @MethodSource("designs")
    void whateverTheOrderOfChangesTheSampleIsThatOfTheFinalData(Map<String, Object> design) {
        Study study = study("design", design);
        Random random = new Random(3);
        List<Person> first = cohort(random, 150);
        List<Person> adopted = adopting(first, draw(study.withSeed(99), first));
        Map<String, Person> people = new HashMap<>();
        Sampler live = new Sampler(study);
        for (int step = 0; step < 300; step++) {
            int i = random.nextInt(first.size());
            List<Person> changed = step == 0
                    ? first.subList(0, 100)
                    : List.of(
                            switch (random.nextInt(6)) {
                                case 0 -> first.get(i);
                                case 1 -> adopted.get(i).withSubject(null);
                                case 2 ->
                                    adopted.get(i)
                                            .withSubject(first.get(random.nextInt(first.size()))
                                                    .subject());
                                default -> adopted.get(i);
                            });
            changed.forEach(person -> people.put(person.id(), person));
            Fixtures.update(live, study, changed, Horizon.COMPLETE);
            Sampler fresh = Sampler.draw(study, people.values(), Horizon.COMPLETE);
            assertThat(live.sets()).isEqualTo(fresh.sets());
            assertThat(live.summary()).isEqualTo(fresh.summary());
        }
        assertThat(live.summary().adopted().controls()).isPositive();
    }

    @Test
    void whatCannotBeUsedIsCountedByCause() {
        Sampler sampler = Sampler.draw(
                study("design", simple(1, "match", "sex")),
                List.of(
                        person("case", 0, 5, true, "sex", "f")
                                .withAdopted(List.of("gone", "late", "man", "one", "stranger", "two")),
                        person("gone", 0, 4, false, "sex", "f"),
                        person("late", 5, 9, false, "sex", "f"),
                        person("man", 0, 9, false, "sex", "m"),
                        person("one", 0, 9, false, "sex", "f"),
                        person("two", 0, 9, false, "sex", "f").withAdopted(List.of("one")),
                        Person.unknown("nobody").withAdopted(List.of("one"))),
                Horizon.COMPLETE);
        assertThat(sampler.summary().adopted().lost())
                .isEqualTo(Map.of(
                        Loss.NOT_AT_RISK,
                        2,
                        Loss.NOT_MATCHING,
                        1,
                        Loss.NOT_IN_COHORT,
                        1,
                        Loss.NO_PLACE,
                        1,
                        Loss.NOT_A_CASE,
                        1,
                        Loss.CASE_NOT_IN_COHORT,
                        1));
        assertThat(sampler.doubtsOfAdoption("case"::equals))
                .singleElement()
                .asString()
                .contains("2 controls were not at risk at the case's time (\"gone\" for \"case\"")
                .doesNotContain("nobody");
    }

    @Test
    void theLaterCasesExpectedAreTheirShareOfEachRiskSet() {
        Adoption found = Sampler.draw(
                        study("design", simple(1)),
                        List.of(
                                person("a", 0, 1, true).withAdopted(List.of("b")),
                                person("b", 0, 2, true).withAdopted(List.of("d")),
                                person("c", 0, 3, true),
                                person("d", 0, 4, false),
                                person("e", 0, 4, false)),
                        Horizon.COMPLETE)
                .summary()
                .adopted();
        assertThat(found.laterCases()).isEqualTo(1);
        assertThat(found.expectedLaterCases()).isCloseTo(2.0 / 4 + 1.0 / 3, within(1e-12));
        assertThat(found.p()).isCloseTo(1 - Math.pow(5.0 / 12, 2), within(1e-12));
    }

    @Test
    void controlsFromThoseWhoNeverBecameCasesAreFoundOut() {
        Study study = study("design", simple(1, "ties", "breslow"));
        List<Person> people = cohort(new Random(4), 1000);
        List<Person> adopted = people.stream()
                .map(failure -> !failure.hasEvent()
                        ? failure
                        : failure.withAdopted(people.stream()
                                .filter(other -> !other.hasEvent()
                                        && FollowUp.of(other, Timescale.TIME)
                                                .atRisk(failure.subject().exit().value()))
                                .limit(1)
                                .map(Person::id)
                                .toList()))
                .toList();
        Sampler sampler = Sampler.draw(study, adopted, Horizon.COMPLETE);
        assertThat(sampler.doubtsOfAdoption(id -> true))
                .singleElement()
                .asString()
                .contains("0 became a case later", "never became cases");
        assertThat(sampler.summary().warnings()).containsAll(sampler.doubtsOfAdoption(id -> true));
    }

    /** The old sets are pairs from the first years, drawn with another seed. */
    @ParameterizedTest
    @Tag("simulation")
    @CsvSource({"simple,conditional", "simple,weighted", "counter-matched,conditional", "counter-matched,weighted"})
    void estimatesAreUnbiasedAfterAdoptingAndToppingUp(String design, String estimator) {
        int studies = Integer.getInteger("studies", 50);
        List<double[]> found = IntStream.range(0, studies)
                .parallel()
                .mapToObj(seed -> {
                    SimulatedCohort simulated = new SimulatedCohort(
                            seed,
                            3000,
                            1,
                            design.equals("simple") ? simple(3) : counterMatching("y", "cuts", 0.5, "perStratum", 2),
                            "estimator",
                            estimator);
                    Study study = simulated.study;
                    List<SampledSet> pairs =
                            draw(study.with(simple(1), "design").withSeed(-1 - seed), simulated.people);
                    Cohort people = Cohort.copyOf(adopting(simulated.people, pairs.subList(0, 2 * pairs.size() / 3)));
                    Sampler sampler = Sampler.over(study, people, Horizon.COMPLETE);
                    Coefficient lab = Fitter.fit(
                                    new SampledCohort(study, people, Horizon.COMPLETE, sampler.sets()),
                                    study.models().get("main"),
                                    0)
                            .coefficient("lab");
                    return new double[] {
                        lab.estimate() / SimulatedCohort.LAB - 1,
                        lab.lower() < SimulatedCohort.LAB && SimulatedCohort.LAB < lab.upper() ? 1 : 0,
                        sampler.summary().adopted().selection() == null ? 0 : 1
                    };
                })
                .toList();
        List<DescriptiveStatistics> columns = IntStream.range(0, 3)
                .mapToObj(k -> new DescriptiveStatistics(
                        found.stream().mapToDouble(each -> each[k]).toArray()))
                .toList();
        double error = columns.get(0).getStandardDeviation() / Math.sqrt(studies);
        System.out.printf(
                Locale.ROOT,
                "| %s, %s | %+.1f%% ± %.1f | %.1f%% | %.1f%% |%n",
                design,
                estimator,
                100 * columns.get(0).getMean(),
                100 * error,
                100 * columns.get(1).getMean(),
                100 * columns.get(2).getMean());
        assertThat(columns.get(0).getMean()).isCloseTo(0, within(0.02 + 3 * error));
        assertThat(columns.get(1).getMean()).isCloseTo(0.95, within(3 * Math.sqrt(0.95 * 0.05 / studies)));
        assertThat(columns.get(2).getMean()).isLessThan(0.01 + 3 * Math.sqrt(0.01 / studies));
    }
}
