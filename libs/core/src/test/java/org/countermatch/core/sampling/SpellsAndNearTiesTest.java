package org.countermatch.core.sampling;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.countermatch.core.Fixtures.counterMatching;
import static org.countermatch.core.Fixtures.draw;
import static org.countermatch.core.Fixtures.enrol;
import static org.countermatch.core.Fixtures.fit;
import static org.countermatch.core.Fixtures.fitCohort;
import static org.countermatch.core.Fixtures.ids;
import static org.countermatch.core.Fixtures.map;
import static org.countermatch.core.Fixtures.person;
import static org.countermatch.core.Fixtures.simple;
import static org.countermatch.core.Fixtures.study;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.Fixtures;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.cohort.HistoryEntry;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.Spell;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.fit.Coefficient;
import org.countermatch.core.fit.Fitter;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.model.Model;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Start-stop rows with gaps, whose times are thirds and have rounding noise. */
class SpellsAndNearTiesTest {
    static Stream<Study> studies() {
        return Stream.of(
                study("design", counterMatching("g", "perStratum", 2)),
                study("design", simple(2, "match", "g", "ties", "breslow"), "timescale", "age"),
                study("design", counterMatching("x", "cuts", List.of(0), "periodYears", 2), "timescale", "age"),
                study("design", counterMatching("g", "match", "x"), "timescale", "sinceEntry"));
    }

    /** Up to three spells. The scale turns a whole number of steps into a time. */
    private static Person spells(String id, long seed, DoubleUnaryOperator scale) {
        Random random = new Random(seed * 7919);
        List<Spell> spells = new ArrayList<>();
        int end = 6000 + random.nextInt(6);
        for (int left = random.nextInt(3); left >= 0; left--) {
            int start = end + random.nextInt(3);
            end = start + 1 + random.nextInt(6);
            spells.add(new Spell(
                    Moment.of(scale.applyAsDouble(start)),
                    Moment.of(scale.applyAsDouble(end)),
                    map("g", "" + random.nextInt(2), "x", (double) random.nextInt(2))));
        }
        return enrol(
                id,
                Subject.of(Moment.of(scale.applyAsDouble(5850 + random.nextInt(6))), spells, random.nextInt(3) == 0));
    }

    /** Less the calendar block, which is named on the scale of the times. */
    private static List<List<Object>> members(List<SampledSet> sets) {
        return sets.stream()
                .flatMap(set -> set.members().stream().map(member -> {
                    Map<String, Object> values = new HashMap<>(member.values());
                    values.remove(Model.PERIOD);
                    return List.<Object>of(
                            set.id(),
                            new Member(
                                    member.id(),
                                    member.isCase(),
                                    member.stratum(),
                                    member.atRisk(),
                                    member.sampled(),
                                    member.weight(),
                                    values));
                }))
                .toList();
    }

    @ParameterizedTest
    @MethodSource("studies")
    @Tag("long")
    void noiseChangesNoSetWhateverTheOrderOfReports(Study study) {
        Random random = new Random(1);
        // Counted in steps, with blocks three times as long, every time is a whole number.
        Study whole = study.design().periodYears() == 0 ? study : study.with(6, "design", "periodYears");
        Sampler live = new Sampler(study);
        Map<String, Person> noisy = new HashMap<>();
        Map<String, Person> exact = new HashMap<>();
        for (int step = 0; step < 240; step++) {
            String id = "p" + random.nextInt(90);
            noisy.put(id, spells(id, step, steps -> steps / 3 + random.nextInt(-2, 3) * 1e-12));
            exact.put(id, spells(id, step, steps -> steps));
            boolean censored = step % 50 > 40;
            Horizon horizon = censored ? new Horizon(Moment.of(6014.5 / 3)) : Horizon.COMPLETE;
            Fixtures.update(live, study, List.of(noisy.get(id)), horizon);

            Sampler fresh = Sampler.draw(study, noisy.values(), horizon);
            assertThat(live.sets()).isEqualTo(fresh.sets());
            assertThat(live.summary()).isEqualTo(fresh.summary());
            assertThat(members(live.sets()))
                    .containsExactlyInAnyOrderElementsOf(members(
                            Sampler.draw(whole, exact.values(), censored ? new Horizon(Moment.of(6014.5)) : horizon)
                                    .sets()));
        }
        assertThat(live.sets()).hasSizeGreaterThan(15);
    }

    @Test
    void aRiskSetHasThoseWhoseRowCoversItsTimeWithThatRowsValues() {
        List<Person> people = IntStream.range(0, 3000)
                .mapToObj(i -> spells("p" + i, i, steps -> steps))
                .toList();
        List<SampledSet> sets = draw(study("design", counterMatching("g", "perStratum", 2, "ties", "breslow")), people);
        assertThat(sets).hasSizeGreaterThan(500);
        for (SampledSet set : sets) {
            Map<String, Map<String, Object>> atRisk = new HashMap<>();
            for (Person person : people) {
                Subject whole = person.subject();
                for (Spell row : whole.spells().isEmpty()
                        ? List.of(new Spell(whole.entry(), whole.exit(), whole.values()))
                        : whole.spells()) {
                    if (row.entry().value() < set.time().value()
                            && set.time().value() <= row.exit().value()) {
                        atRisk.put(person.id(), row.values());
                    }
                }
            }
            for (Member member : set.members()) {
                assertThat(member.values()).isEqualTo(atRisk.get(member.id()));
                assertThat(atRisk.values().stream()
                                .filter(values -> values.get("g").equals(member.stratum()))
                                .count())
                        .isEqualTo(member.atRisk());
            }
        }
    }

    @Test
    void counterMatchingOnTheOnlyVariableGivesTheWholeCohortsEstimate() {
        Random noise = new Random(2);
        List<Person> people = IntStream.range(0, 400)
                .mapToObj(i -> spells("p" + i, i, steps -> steps / 3 + noise.nextInt(-2, 3) * 1e-12))
                .toList();
        Study sampled = study("design", counterMatching("g"), "timescale", "age");
        Coefficient fromSets = fit(sampled, draw(sampled, people), "formula", "g")
                .coefficients()
                .get(0);
        Coefficient fromAll = fitCohort(sampled.with(map("type", "fullCohort"), "design"), people, "formula", "g")
                .coefficients()
                .get(0);
        assertThat(fromSets.estimate()).isCloseTo(fromAll.estimate(), within(1e-9));
        assertThat(fromSets.se()).isCloseTo(fromAll.se(), within(1e-9));
    }

    @Test
    void aStudyCanKeepNearTiesApartAndIsToldOfThem() {
        List<Person> people =
                List.of(person("case", 0, 0.100000000000001, true), person("other", 0, 0.0999999999999943, false));
        Study study = study("design", simple(1));
        assertThat(ids(draw(study, people).get(0))).containsExactly("case", "other");
        Sampler apart = Sampler.draw(study.with("distinct", "nearTies"), people, Horizon.COMPLETE);
        assertThat(ids(apart.sets().get(0))).containsExactly("case");
        assertThat(apart.summary().warnings())
                .anyMatch(
                        warning -> warning.startsWith("1 time differs") && warning.contains("keeps such times apart"));
    }

    @ParameterizedTest
    @CsvSource({
        "time, 0, 4.3, 4.299999999999999",
        "age, 0, 2004.3, 2004.2999999999997",
        "age, 0, 2004.3, 2004.2999901",
        "sinceEntry, 0, 2004.3, 2004.2999999999997",
        "age, 5, 2004.3, 2004.9999999999998"
    })
    void noiseInCompleteThroughAloneChangesNeitherSetsNorFits(String scale, int years, double exit, double noisy) {
        Study study = study("design", years == 0 ? simple(9) : simple(9, "periodYears", years), "timescale", scale)
                .with(map("formula", "x"), "models", "main");
        List<Person> people = IntStream.range(0, 6)
                .mapToObj(i -> enrol(
                        "p" + i,
                        new Subject(
                                Moment.of(-1), Moment.of(0), Moment.of(i < 4 ? exit : 3000), i < 2, map("x", i % 3.0))))
                .toList();
        Horizon plain = new Horizon(Moment.of(Math.round(noisy * 10) / 10.0));
        Horizon horizon = new Horizon(Moment.of(noisy));
        assertThat(Sampler.draw(study, people, horizon).sets())
                .hasSize(2)
                .isEqualTo(Sampler.draw(study, people, plain).sets());
        Model model = study.models().get("main");
        assertThat(Fitter.fitCohort(study, model, Cohort.copyOf(people), horizon, 0))
                .isEqualTo(Fitter.fitCohort(study, model, Cohort.copyOf(people), plain, 0));
        assertThat(horizon.covers(FollowUp.of(people.get(0), study.timescale()), study))
                .isTrue();
    }

    @Test
    void timesThatWereWrittenApartStayApartAndNearnessDoesNotChain() {
        Study study = study("design", simple(1000));
        assertThat(ids(draw(
                                study,
                                List.of(person("case", 0, 20000.000002, true), person("other", 0, 20000.000001, false)))
                        .get(0)))
                .containsExactly("case");
        List<Person> dense = IntStream.range(0, 500)
                .mapToObj(i -> person("p" + i, 0, 0.31234567 + i * 1e-8, i == 499))
                .toList();
        assertThat(ids(draw(study, dense).get(0))).hasSizeLessThan(3);
    }

    @Test
    void aHistoryThatChangesAtTheSetsTimeButForNoiseHasNotYetChanged() {
        Study study = study("variables", map("job", map("type", "history", "initial", 0)), "design", simple(1));
        Person person = new Amendment.HistoryReport(
                        "case", "job", List.of(new HistoryEntry(Moment.of(0.299999999999997), 1)))
                .applyTo(person("case", 0, 0.3, true));
        assertThat(draw(study, List.of(person)).get(0).members().get(0).values())
                .containsEntry("job", 0.0);
    }
}
