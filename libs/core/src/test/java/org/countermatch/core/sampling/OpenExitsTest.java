package org.countermatch.core.sampling;

import static org.assertj.core.api.Assertions.assertThat;
import static org.countermatch.core.Fixtures.counterMatching;
import static org.countermatch.core.Fixtures.date;
import static org.countermatch.core.Fixtures.draw;
import static org.countermatch.core.Fixtures.enrol;
import static org.countermatch.core.Fixtures.fitCohort;
import static org.countermatch.core.Fixtures.ids;
import static org.countermatch.core.Fixtures.map;
import static org.countermatch.core.Fixtures.person;
import static org.countermatch.core.Fixtures.simple;
import static org.countermatch.core.Fixtures.study;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.Fixtures;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.ExposurePeriod;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.OpenExits;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.records.Eligibility;
import org.countermatch.core.sampling.inclusion.Inclusion;
import org.countermatch.core.study.Study;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** With no complete-through, an empty exit has to act as if it held the data's last date. */
class OpenExitsTest {
    static Stream<Study> studies() {
        return Stream.of(
                study("design", simple(2), "timescale", "age"),
                study("design", counterMatching("g"), "timescale", "sinceEntry"),
                study("design", simple(2, "periodYears", 5), "timescale", "age"),
                study("design", simple(2)));
    }

    @ParameterizedTest
    @MethodSource("studies")
    void correctionsAndRetractionsThatMoveTheLastDateLeaveNoTrace(Study study) {
        Random random = new Random(5);
        Map<String, Person> people = new TreeMap<>();
        IntStream.range(0, 80).forEach(i -> people.put("p" + i, someone("p" + i, random)));
        Sampler live = Sampler.draw(study, people.values(), Horizon.COMPLETE);
        for (int step = 0; step < 60; step++) {
            double last = lastDate(people.values());
            String id = step % 2 == 0
                    ? "p" + random.nextInt(100)
                    : people.values().stream()
                            .filter(each -> lastDate(List.of(each)) == last)
                            .findFirst()
                            .orElseThrow()
                            .id();
            people.put(id, step % 3 == 0 ? Person.unknown(id) : someone(id, random));
            Fixtures.update(live, study, List.of(people.get(id)), Horizon.COMPLETE);
            assertThat(live.sets()).isEqualTo(draw(study, closed(people.values())));
        }
        assertThat(live.sets()).hasSizeGreaterThan(10);
    }

    @ParameterizedTest
    @MethodSource("studies")
    void fitsAndInclusionEndThereToo(Study study) {
        Random random = new Random(6);
        List<Person> open =
                IntStream.range(0, 200).mapToObj(i -> someone("p" + i, random)).toList();
        assertThat(fitCohort(study, open, "formula", "x")).isEqualTo(fitCohort(study, closed(open), "formula", "x"));
        List<SampledSet> sets = draw(study, open);
        Inclusion ofOpen = Inclusion.of(study, Cohort.copyOf(open), Horizon.COMPLETE, sets);
        Inclusion ofClosed = Inclusion.of(study, Cohort.copyOf(closed(open)), Horizon.COMPLETE, sets);
        open.forEach(each -> assertThat(ofOpen.probability(each.id())).isEqualTo(ofClosed.probability(each.id())));
    }

    @Test
    void anExposureThatIsDatedLaterDoesNotProlongFollowUp() {
        Person young = new Amendment.ExposureReport(
                        "young", "dust", List.of(new ExposurePeriod(date("2001-01-01"), date("2040-01-01"), 1.0)))
                .applyTo(born("young", "1970-01-01", null, false));
        Sampler sampler = Sampler.draw(
                study("design", simple(5), "timescale", "age"),
                List.of(born("case", "1950-01-01", "2010-01-01", true), born("old", "1945-01-01", null, false), young),
                Horizon.COMPLETE);
        assertThat(ids(sampler.sets().get(0))).containsExactly("case", "old");
        assertThat(sampler.horizon().end()).isEqualTo(date("2010-01-01"));
        assertThat(sampler.summary().warnings()).anyMatch(warning -> warning.contains("ends at 2010-01-01"));
    }

    @Test
    void aBirthdayThatARuleSetsIsNoDateOfTheData() {
        Study study = study(
                "design",
                simple(5),
                "timescale",
                "age",
                "followUp",
                map("from", map("age", 40), "until", map("age", 90)));
        List<Person> followed = Stream.of(
                        born("case", "1950-01-01", "2010-01-01", true),
                        born("old", "1945-01-01", null, false),
                        born("young", "1965-01-01", null, false),
                        born("child", "1995-01-01", null, false))
                .map(each -> each.withSubject(Eligibility.of(study.followUp(), each.subject(), each.data())
                        .followed()))
                .toList();
        assertThat(ids(draw(study, followed).get(0))).containsExactly("case", "old");
    }

    @Test
    void plainNumbersHaveNoLastDate() {
        Person open = enrol("open", new Subject(null, null, null, false, Map.of()));
        Cohort numbers = Cohort.copyOf(List.of(open, person("case", 0, 3, true)));
        assertThat(OpenExits.amongNumbers(numbers)).isOne();
        assertThat(OpenExits.lastDate(numbers)).isInfinite();
        assertThat(OpenExits.amongNumbers(Cohort.copyOf(List.of(open, born("case", "1950-01-01", "2010-01-01", true)))))
                .isZero();
    }

    private static Person born(String id, String birth, String exit, boolean event) {
        return enrol(
                id, new Subject(date(birth), date("2000-01-01"), exit == null ? null : date(exit), event, Map.of()));
    }

    private static Person someone(String id, Random random) {
        double entry = 11_000 + random.nextInt(2000);
        boolean open = random.nextBoolean();
        return enrol(
                id,
                new Subject(
                        new Moment(-random.nextInt(4000), true),
                        new Moment(entry, true),
                        open ? null : new Moment(entry + 1 + random.nextInt(3000), true),
                        !open && random.nextInt(3) > 0,
                        map("x", random.nextGaussian(), "g", random.nextBoolean() ? "a" : "b")));
    }

    private static double lastDate(Collection<Person> people) {
        return people.stream()
                .flatMap(Person::times)
                .mapToDouble(Moment::value)
                .max()
                .orElse(Double.NaN);
    }

    private static List<Person> closed(Collection<Person> people) {
        Moment last = new Moment(lastDate(people), true);
        return people.stream()
                .map(each -> {
                    Subject row = each.subject();
                    return row == null || row.exit() != null
                            ? each
                            : each.withSubject(new Subject(row.birth(), row.entry(), last, false, row.values()));
                })
                .toList();
    }
}
