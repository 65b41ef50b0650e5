package org.countermatch.core.sampling;

import static org.assertj.core.api.Assertions.assertThat;
import static org.countermatch.core.Fixtures.counterMatching;
import static org.countermatch.core.Fixtures.map;
import static org.countermatch.core.Fixtures.simple;
import static org.countermatch.core.Fixtures.study;

import java.util.Collection;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.core.Fixtures;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.cohort.ExposurePeriod;
import org.countermatch.core.cohort.HistoryEntry;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.sampling.SetChange.Cause;
import org.countermatch.core.sampling.SetChange.Kind;
import org.countermatch.core.sampling.pool.NaiveDraw;
import org.countermatch.core.study.Study;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Random sequences of reports, with the first two promises checked after every one. Times are quarters, exact in binary. */
class LiveSampleTest {
    private static final Map<String, Object> VARIABLES = map(
            "g",
            map("type", "category"),
            "sex",
            map("type", "category"),
            "x",
            map("type", "number"),
            "lab",
            map("type", "number", "measured", true),
            "job",
            map("type", "history", "initial", 0, "lag", 0.5),
            "years",
            map("type", "duration", "exposure", "work", "lag", 1));

    private final Map<String, Person> people = new HashMap<>();
    private final Set<Cause> causesSeen = EnumSet.noneOf(Cause.class);
    private Horizon horizon = Horizon.COMPLETE;

    static Stream<Study> studies() {
        return Stream.of(
                        map("design", counterMatching("g", "perStratum", 2)),
                        map("design", simple(2, "match", "sex", "ties", "breslow")),
                        map(
                                "design",
                                counterMatching("x", "cuts", List.of(1, 3), "perStratum", List.of(1, 3, 2)),
                                "timescale",
                                "age"),
                        map("design", counterMatching("g", "periodYears", 5, "match", "sex"), "timescale", "age"),
                        map(
                                "design",
                                counterMatching("years", "cuts", List.of(0, 4), "match", "job"),
                                "timescale",
                                "sinceEntry"),
                        map("design", counterMatching("g", "match", List.of(map("variable", "x", "within", 2)))),
                        map(
                                "design",
                                simple(
                                        2,
                                        "match",
                                        List.of(
                                                "job",
                                                map("variable", "birth", "within", 3),
                                                map("variable", "entry", "within", 2))),
                                "timescale",
                                "age"),
                        map("design", counterMatching("years", "cuts", map("riskSetQuantiles", 3))),
                        map(
                                "design",
                                counterMatching(
                                        "years",
                                        "cuts",
                                        map("riskSetQuantiles", 2),
                                        "match",
                                        List.of(map("variable", "x", "within", 2)))))
                .map(keys -> study(
                        "variables",
                        VARIABLES,
                        "timescale",
                        keys.getOrDefault("timescale", "time"),
                        "design",
                        keys.get("design")));
    }

    @ParameterizedTest
    @MethodSource("studies")
    void theLiveSetsEqualAFreshDrawAndOnlyWhatHadToChangeHasChanged(Study template) {
        followReports(template, 1);
    }

    @Tag("long")
    @ParameterizedTest
    @MethodSource("studies")
    void overThreeSeedsEveryCauseOfAChangeIsMet(Study template) {
        for (int seed = 1; seed <= 3; seed++) {
            followReports(template, seed);
        }
        assertThat(causesSeen)
                .contains(
                        Cause.RETRACTED,
                        Cause.NO_LONGER_ELIGIBLE,
                        Cause.DISPLACED,
                        Cause.FILLED_VACANCY,
                        Cause.BECAME_ELIGIBLE,
                        Cause.CASE_WITHDRAWN,
                        Cause.CASE_RETRACTED,
                        Cause.CASE_WAITING);
    }

    private void followReports(Study template, int seed) {
        Random random = new Random(seed);
        Study study = template.withSeed(seed);
        people.clear();
        horizon = Horizon.COMPLETE;
        Sampler live = new Sampler(study);
        Map<String, SampledSet> downstream = new HashMap<>();
        Map<String, Map<String, List<String>>> earlier = Map.of();
        for (int step = 0; step < 120; step++) {
            Map<String, SampledSet> before = Map.copyOf(downstream);
            Collection<Person> changed =
                    report(random, step == 0 ? 90 : random.nextInt(12) == 0 ? 25 : 1 + random.nextInt(3));
            Resampling resampling = Fixtures.update(live, study, changed, horizon);
            resampling.withdrawn().forEach(downstream::remove);
            resampling
                    .revised()
                    .forEach(set -> assertThat(downstream.put(set.id(), set)).isNotEqualTo(set));

            Sampler fresh = Sampler.draw(study, people.values(), horizon);
            assertThat(live.sets()).isEqualTo(fresh.sets());
            assertThat(Set.copyOf(downstream.values())).isEqualTo(Set.copyOf(fresh.sets()));
            assertThat(live.summary()).isEqualTo(fresh.summary());
            assertThat(live.worklist()).isEqualTo(fresh.worklist());
            Map<String, Map<String, List<String>>> now = NaiveDraw.riskSets(study, people.values(), horizon);
            assertThat(members(downstream, true)).isEqualTo(NaiveDraw.members(study, now));
            NaiveDraw.assertPairWeights(study, people.values(), horizon, live.sets());
            assertChangesAreComplete(resampling, before, downstream);
            assertChangesWereForced(resampling, earlier, now);
            assertThat(Fixtures.update(live, study, changed, horizon))
                    .isEqualTo(new Resampling(List.of(), List.of(), List.of(), 0, Set.of()));
            earlier = now;
        }
    }

    @Test
    void aSubcohortFollowsTheDataAndKeepsItsMembersAsTheCohortGrows() {
        Study study = study(
                "variables",
                VARIABLES,
                "design",
                map("type", "caseCohort", "by", "x", "cuts", 2, "fraction", List.of(0.2, 0.6)));
        Random random = new Random(1);
        Sampler live = new Sampler(study);
        for (int step = 0; step < 200; step++) {
            Collection<Person> changed = report(random, step == 0 ? 40 : 1 + random.nextInt(3));
            Resampling resampling = Fixtures.update(live, study, changed, horizon);
            Sampler fresh = Sampler.draw(study, people.values(), horizon);
            assertThat(live.sets()).isNotEmpty().isEqualTo(fresh.sets());
            assertThat(live.summary()).isEqualTo(fresh.summary());
            assertThat(live.worklist()).isEqualTo(fresh.worklist());
            assertThat(resampling.withdrawn())
                    .allMatch(id -> people.get(id).hasEvent() || changed.contains(people.get(id)));
        }
    }

    @Test
    void aChangedStudyGivesTheSetsOfAFreshDraw() {
        Sampler live = new Sampler(studies().findFirst().orElseThrow());
        Random random = new Random(1);
        studies().forEach(study -> {
            Fixtures.update(live, study, report(random, 40), horizon);
            assertThat(live.sets())
                    .isEqualTo(Sampler.draw(study, people.values(), horizon).sets());
        });
        assertThat(live.sets()).isNotEmpty();
    }

    private static Set<List<Object>> members(Map<String, SampledSet> sets, boolean withCounts) {
        return sets.values().stream()
                .flatMap(set -> set.members().stream()
                        .map(m -> List.<Object>of(set.id(), m.id(), m.stratum(), m.atRisk(), m.sampled())
                                .subList(0, withCounts ? 5 : 3)))
                .collect(Collectors.toSet());
    }

    /** Replaying the recorded changes on the earlier members gives the later ones. */
    private static void assertChangesAreComplete(
            Resampling resampling, Map<String, SampledSet> before, Map<String, SampledSet> after) {
        Set<List<Object>> replayed = members(before, false);
        for (SetChange change : resampling.changes()) {
            if (change.person() != null) {
                List<Object> place = List.of(change.set(), change.person(), change.stratum());
                assertThat(change.kind() == Kind.JOINED ? replayed.add(place) : replayed.remove(place))
                        .isTrue();
            }
        }
        assertThat(replayed).isEqualTo(members(after, false));
    }

    private void assertChangesWereForced(
            Resampling resampling,
            Map<String, Map<String, List<String>>> before,
            Map<String, Map<String, List<String>>> after) {
        for (SetChange change : resampling.changes()) {
            causesSeen.add(change.cause());
            if (change.person() == null || !before.containsKey(change.set()) || !after.containsKey(change.set())) {
                continue;
            }
            List<String> was = before.get(change.set()).getOrDefault(change.stratum(), List.of());
            List<String> is = after.get(change.set()).getOrDefault(change.stratum(), List.of());
            if (change.kind() == Kind.LEFT && is.contains(change.person())) {
                assertThat(change.cause()).isEqualTo(Cause.DISPLACED);
                assertThat(is.subList(0, is.indexOf(change.person())))
                        .as("a newcomer ahead")
                        .anyMatch(id -> !was.contains(id));
            } else if (change.kind() == Kind.LEFT) {
                assertThat(change.cause()).isIn(Cause.RETRACTED, Cause.NO_LONGER_ELIGIBLE, Cause.CHANGED_STRATUM);
            } else if (was.contains(change.person())) {
                assertThat(change.cause()).isEqualTo(Cause.FILLED_VACANCY);
                assertThat(was.subList(0, was.indexOf(change.person())))
                        .as("a leaver ahead")
                        .anyMatch(id -> !is.contains(id));
            } else {
                assertThat(change.cause()).isIn(Cause.BECAME_ELIGIBLE, Cause.CHANGED_STRATUM);
            }
        }
    }

    private Collection<Person> report(Random random, int count) {
        if (random.nextInt(8) == 0) {
            horizon = random.nextInt(4) == 0 ? Horizon.COMPLETE : new Horizon(quarter(random, 2008, 20));
        }
        Map<String, Person> changed = new HashMap<>();
        for (int i = 0; i < count; i++) {
            String id = "p" + random.nextInt(110);
            Person person = people.getOrDefault(id, Person.unknown(id));
            person = amendment(random, id, person.subject() == null ? 0 : random.nextInt(10))
                    .applyTo(person);
            people.put(id, person);
            changed.put(id, person);
        }
        return changed.values();
    }

    private static Amendment amendment(Random random, String id, int kind) {
        Moment entry = quarter(random, 2000, 5);
        Moment exit = random.nextInt(5) == 0 ? null : quarter(random, entry.value(), 15);
        return switch (kind) {
            case 4, 5 -> new Amendment.Retraction(id);
            case 6 -> new Amendment.Measurement(id, "lab", random.nextBoolean() ? random.nextDouble() : null);
            case 7 -> new Amendment.Unmeasurable(id, "lab", "refused");
            case 8 -> new Amendment.HistoryReport(id, "job", List.of(new HistoryEntry(quarter(random, 2000, 15), 1)));
            case 9 ->
                new Amendment.ExposureReport(
                        id, "work", List.of(new ExposurePeriod(quarter(random, 1994, 6), exit, null)));
            default ->
                new Amendment.Enrolment(
                        id,
                        new Subject(
                                quarter(random, 1950, 6),
                                entry,
                                exit,
                                exit != null && random.nextInt(3) == 0,
                                map("g", "" + random.nextInt(3), "sex", "" + random.nextInt(2), "x", (double)
                                        random.nextInt(6))));
        };
    }

    private static Moment quarter(Random random, double from, int years) {
        return Moment.of(from + random.nextInt(4 * years) / 4.0);
    }
}
