package org.countermatch.core.sampling;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.countermatch.core.Fixtures.counterMatching;
import static org.countermatch.core.Fixtures.date;
import static org.countermatch.core.Fixtures.draw;
import static org.countermatch.core.Fixtures.enrol;
import static org.countermatch.core.Fixtures.ids;
import static org.countermatch.core.Fixtures.map;
import static org.countermatch.core.Fixtures.person;
import static org.countermatch.core.Fixtures.simple;
import static org.countermatch.core.Fixtures.study;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.Fixtures;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.sampling.pool.StrataResolution;
import org.countermatch.core.study.Study;
import org.junit.jupiter.api.Test;

class SamplerTest {
    /** The case c, and so many others in all at the levels a, b, ... of g. The case is at level a. */
    private static List<Person> riskSet(int... sizes) {
        List<Person> people = new ArrayList<>(List.of(person("c", 0, 5, true, "g", "a")));
        for (int level = 0; level < sizes.length; level++) {
            String g = String.valueOf((char) ('a' + level));
            IntStream.range(level == 0 ? 1 : 0, sizes[level])
                    .forEach(i -> people.add(person(g + i, 0, 9, false, "g", g)));
        }
        return people;
    }

    @Test
    void setsThatWerePublishedOtherwiseAreRevisedByTheNextUpdate() {
        List<Person> people = Fixtures.cohort(new Random(3), 200);
        Study study = study("design", simple(2));
        List<SampledSet> right = draw(study, people);
        SampledSet other = draw(study.withSeed(2), people).get(0);
        SampledSet gone = new SampledSet("gone", other.time(), other.members());
        Sampler sampler = Sampler.draw(study, people, Horizon.COMPLETE);
        sampler.publishedAs(Stream.concat(Stream.of(other, gone), right.stream().skip(2))::forEach);

        Resampling revision = Fixtures.update(sampler, study, List.of(), Horizon.COMPLETE);
        assertThat(revision.revised()).containsExactlyInAnyOrder(right.get(0), right.get(1));
        assertThat(revision.withdrawn()).containsExactly("gone");
        assertThat(revision.replacedControls()).isPositive();
        assertThat(Fixtures.update(sampler, study, List.of(), Horizon.COMPLETE).revised())
                .isEmpty();
    }

    @Test
    void everyMemberWeighsItsStratumsSizeOverItsShareTheCaseToo() {
        SampledSet set = draw(study("design", counterMatching("g", "perStratum", 2)), riskSet(10, 100))
                .get(0);
        assertThat(set.members())
                .extracting(Member::isCase, Member::stratum, Member::atRisk, Member::sampled, Member::weight)
                .containsExactly(
                        tuple(true, "a", 10, 2, 5.0),
                        tuple(false, "a", 10, 2, 5.0),
                        tuple(false, "b", 100, 2, 50.0),
                        tuple(false, "b", 100, 2, 50.0));
    }

    @Test
    void aSmallStratumGivesEveryoneAtWeightOneAndAnEmptyOneNobody() {
        Study study = study("design", counterMatching("g", "perStratum", 3))
                .with(List.of("a", "b", "c"), "variables", "g", "levels");
        Sampler sampler = Sampler.draw(study, riskSet(9, 1), Horizon.COMPLETE);
        assertThat(sampler.sets().get(0).members()).extracting(Member::weight).containsExactly(3.0, 3.0, 3.0, 1.0);
        assertThat(sampler.summary())
                .extracting("shortSets", "emptyStrata", "onePersonStrata")
                .containsExactly(1, 1, 1);
    }

    @Test
    void aCaseWithNoPossibleControlKeepsItsSetAndIsCounted() {
        Sampler sampler = Sampler.draw(study("design", simple(2)), riskSet(1), Horizon.COMPLETE);
        assertThat(ids(sampler.sets().get(0))).containsExactly("c");
        assertThat(sampler.summary().setsWithoutControl()).isEqualTo(1);
        assertThat(sampler.summary().warnings()).containsExactly("1 set has no possible control.");
    }

    @Test
    void aPersonIsAtRiskAfterEntryAndUpToExit() {
        List<Person> people = List.of(
                person("c", 0, 5, true),
                person("entersThen", 5, 9, false),
                person("leavesThen", 1, 5, false),
                person("leftBefore", 0, 4.99, false),
                person("noTime", 5, 5, true),
                person("laterCase", 4.99, 7, true));
        Sampler sampler = Sampler.draw(study("design", simple(9)), people, Horizon.COMPLETE);
        assertThat(ids(sampler.sets().get(0))).containsExactlyInAnyOrder("c", "leavesThen", "laterCase");
        assertThat(sampler.summary()).extracting("cases", "noTimeAtRisk").containsExactly(2, 1);
    }

    @Test
    void underBreslowTiedCasesAreAtRiskInEachOthersSets() {
        List<Person> people = List.of(person("a", 0, 5, true), person("b", 0, 5, true), person("c", 0, 5, false));
        assertThat(draw(study("design", simple(9, "ties", "breslow")), people))
                .extracting(set -> set.members().size())
                .containsExactly(3, 3);
        assertThat(draw(study("design", simple(9)), people))
                .extracting(set -> set.members().size())
                .containsExactlyInAnyOrder(3, 2);
    }

    @Test
    void intervalsAreClosedOnTheRight() {
        List<Person> people = List.of(
                person("c", 0, 5, true, "x", 1.0),
                person("at", 0, 9, false, "x", 2.0),
                person("over", 0, 9, false, "x", 2.001));
        assertThat(draw(study("design", counterMatching("x", "cuts", List.of(1, 2))), people)
                        .get(0)
                        .members())
                .extracting(Member::id, Member::stratum)
                .containsExactly(tuple("c", "0"), tuple("at", "1"), tuple("over", "2"));
    }

    @Test
    void riskSetQuantilesKeepRealWeightsWhenValuesTie() {
        double[] values = {0, 0, 0, 0, 0, 1, 2, 3};
        List<Person> people = IntStream.range(0, 8)
                .mapToObj(i -> person("p" + i, 0, 5, i == 7, "x", values[i]))
                .toList();
        assertThat(draw(study("design", counterMatching("x", "cuts", map("riskSetQuantiles", 4))), people)
                        .get(0)
                        .members())
                .extracting(Member::stratum, Member::weight)
                .containsExactly(tuple("3", 2.0), tuple("0", 5.0), tuple("2", 1.0));
    }

    @Test
    void caseQuantilesWaitForEnoughCasesAndThenStay() {
        Study study = study("design", counterMatching("x", "cuts", map("caseQuantiles", 2, "minimumCases", 4)));
        List<Person> cases = IntStream.rangeClosed(1, 9)
                .mapToObj(i -> person("p" + i, 0, i, true, "x", 10.0 * i))
                .toList();
        assertThat(StrataResolution.live(study, Cohort.copyOf(cases.subList(0, 3)), Horizon.COMPLETE))
                .isEqualTo(study);
        assertThat(Sampler.draw(study, cases.subList(0, 3), Horizon.COMPLETE).summary())
                .extracting("sets", "waitingCases")
                .containsExactly(0, 3);
        Study resolved = StrataResolution.live(study, Cohort.copyOf(cases.subList(0, 4)), Horizon.COMPLETE);
        assertThat(resolved.document().find("design", "cuts", "resolved")).contains(List.of(20.0));
        assertThat(StrataResolution.live(resolved, Cohort.copyOf(cases), Horizon.COMPLETE))
                .isEqualTo(resolved);
        assertThat(StrataResolution.carryOver(resolved, study)).isEqualTo(resolved);
    }

    @Test
    void aListOfSizesFollowsTheLevelsWithTheReferenceFirst() {
        Study study = study("design", counterMatching("g", "perStratum", List.of(3, 1)))
                .with("b", "variables", "g", "reference");
        Study resolved = StrataResolution.frozen(study, Cohort.copyOf(riskSet(9, 9)), Horizon.COMPLETE);
        assertThat(draw(resolved, riskSet(9, 9)).get(0).members())
                .extracting(Member::stratum)
                .containsExactly("a", "b", "b", "b");
        assertThatThrownBy(() -> StrataResolution.frozen(study, Cohort.copyOf(riskSet(9, 9, 9)), Horizon.COMPLETE))
                .hasMessageContaining("has 3 levels");
    }

    @Test
    void aCaseWaitsForItsCalendarBlockAndTakesControlsOnlyFromIt() {
        Study study = study("timescale", "age", "design", simple(9, "periodYears", 5));
        List<Person> people = List.of(
                enrol("c", new Subject(date("1950-01-01"), null, date("2002-01-01"), true, Map.of())),
                enrol("lastDay", new Subject(date("1952-12-31"), null, null, false, Map.of())),
                enrol("nextBlock", new Subject(date("1953-01-01"), null, null, false, Map.of())));
        assertThat(Sampler.draw(study, people, new Horizon(date("2004-12-30")))
                        .summary()
                        .waitingCases())
                .isEqualTo(1);
        assertThat(ids(Sampler.draw(study, people, new Horizon(date("2004-12-31")))
                        .sets()
                        .get(0)))
                .containsExactly("c", "lastDay");
        // With none declared, nobody is followed beyond the case's day, which is the data's last.
        assertThat(ids(draw(study, people).get(0))).containsExactly("c");
    }

    @Test
    void theWorklistHasEachUnmeasuredPersonOnceAndDropsThoseWhoCannotBeMeasured() {
        List<Person> people = List.of(
                person("z-case", 0, 1, true),
                person("a-case", 0, 2, true),
                new Amendment.Measurement("done", "lab", 1.0).applyTo(person("done", 0, 9, false)),
                new Amendment.Unmeasurable("refused", "*", "refused").applyTo(person("refused", 0, 9, false)),
                new Amendment.Measurement("unused", "lab", 1.0).applyTo(person("unused", 5, 9, false)));
        Sampler sampler = Sampler.draw(study("design", simple(9)), people, Horizon.COMPLETE);
        assertThat(sampler.worklist()).containsExactly(new WorkItem("a-case", "lab"), new WorkItem("z-case", "lab"));
        assertThat(sampler.summary())
                .extracting("measured", "toMeasure", "unmeasurable", "unusedMeasurements")
                .containsExactly(1, 2, 1, 1);
        assertThat(sampler.summary().response()).containsExactly(new SampleSummary.StratumResponse("0", 7, 2, 2));
        assertThat(ids(sampler.sets().get(0))).contains("refused");
    }

    @Test
    void aChangeTouchesOnlyTheSetsWhereThePersonIsAtRisk() {
        Study study = study("design", simple(1));
        List<Person> people = IntStream.range(0, 200)
                .mapToObj(i -> person("p" + i, 0, i + 1, i % 2 == 0))
                .toList();
        Sampler sampler = Sampler.draw(study, people, Horizon.COMPLETE);
        Resampling change = Fixtures.update(sampler, study, List.of(person("late", 50, 54, false)), Horizon.COMPLETE);
        assertThat(change.revised()).extracting(SampledSet::id).containsExactly("p50", "p52");
    }
}
