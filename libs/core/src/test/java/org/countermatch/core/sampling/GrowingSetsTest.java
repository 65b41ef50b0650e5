package org.countermatch.core.sampling;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.countermatch.core.Fixtures.counterMatching;
import static org.countermatch.core.Fixtures.enrol;
import static org.countermatch.core.Fixtures.ids;
import static org.countermatch.core.Fixtures.map;
import static org.countermatch.core.Fixtures.simple;
import static org.countermatch.core.Fixtures.study;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.Fixtures;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.sampling.procedure.SetCheck;
import org.countermatch.core.study.Study;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Sets with many cases, or with stages, under live reports and with a lab that answers the worklist. */
class GrowingSetsTest {
    private final Map<String, Person> people = new HashMap<>();
    private final Random random = new Random(1);
    private final Set<WorkItem> worklist = new HashSet<>();
    private Study study;
    private Sampler live;

    static Stream<Map<String, Object>> designs() {
        return Stream.concat(
                EnumeratedDesigns.all().map(told -> {
                    Map<String, Object> design = new HashMap<>(told.design());
                    design.put("base", "town");
                    return design;
                }),
                Stream.of(
                        counterMatching("g", "ties", "grouped", "match", "sex"),
                        simple(2, "ties", "grouped"),
                        counterMatching("asked", "firstStage", 5),
                        counterMatching("asked", "firstStage", 3, "ties", "grouped")));
    }

    private void start(Map<String, Object> design) {
        List<String> levels = List.of("a", "b");
        study = study(
                "design",
                design,
                "variables",
                map(
                        "sex",
                        map("type", "category"),
                        "g",
                        map("type", "category", "levels", levels),
                        "asked",
                        map("type", "category", "levels", levels, "measured", true),
                        "lab",
                        map("type", "number", "measured", true)));
        live = new Sampler(study);
        apply(IntStream.range(0, 150)
                .mapToObj(i -> enrolment("p" + i, i % 12 == 0))
                .toList());
    }

    private static String level(String id) {
        return Math.floorMod(id.hashCode(), 4) == 0 ? "a" : "b";
    }

    private Amendment enrolment(String id, boolean ill) {
        Moment exit = Moment.of(study.design().base() != null ? 0 : 1 + random.nextInt(4));
        return new Amendment.Enrolment(
                id,
                new Subject(
                        null,
                        null,
                        exit,
                        ill,
                        map("set", "t" + random.nextInt(3), "g", level(id), "sex", "" + random.nextInt(2))));
    }

    /** Keeps a worklist the way that the service does, from the people whom an update concerned. */
    private Resampling apply(List<Amendment> amendments) {
        amendments.forEach(each ->
                people.put(each.id(), each.applyTo(people.getOrDefault(each.id(), Person.unknown(each.id())))));
        Set<String> ids = amendments.stream().map(Amendment::id).collect(Collectors.toCollection(HashSet::new));
        Resampling resampling =
                Fixtures.update(live, study, ids.stream().map(people::get).toList(), Horizon.COMPLETE);
        ids.addAll(resampling.concerned());
        worklist.removeIf(item -> ids.contains(item.id()));
        ids.forEach(id -> worklist.addAll(live.toMeasure(id)));
        return resampling;
    }

    private long answer(List<WorkItem> items) {
        return apply(items.stream()
                        .<Amendment>map(item -> new Amendment.Measurement(
                                item.id(), item.variable(), item.variable().equals("lab") ? 1.0 : level(item.id())))
                        .toList())
                .replacedControls();
    }

    private void answerEverything() {
        while (!worklist.isEmpty()) {
            assertThat(answer(live.worklist())).isZero();
        }
    }

    @ParameterizedTest
    @MethodSource("designs")
    void afterAnyReportsTheSetsEqualAFreshDrawAndAgreeWithTheirDesign(Map<String, Object> design) {
        start(design);
        for (int step = 0; step < 80; step++) {
            String id = "p" + random.nextInt(170);
            switch (random.nextInt(6)) {
                case 0 -> apply(List.of(new Amendment.Retraction(id)));
                case 1 -> apply(List.of(new Amendment.Unmeasurable(id, "*", "refused")));
                case 2, 3 ->
                    answer(live.worklist().stream()
                            .filter(item -> random.nextInt(4) > 0)
                            .toList());
                default -> apply(List.of(enrolment(id, random.nextBoolean())));
            }
            Sampler fresh = Sampler.draw(study, people.values(), Horizon.COMPLETE);
            assertThat(live.sets())
                    .isNotEmpty()
                    .isEqualTo(fresh.sets())
                    .allSatisfy(set -> SetCheck.against(study, set));
            assertThat(live.summary()).isEqualTo(fresh.summary());
            assertThat(worklist).isEqualTo(Set.copyOf(fresh.worklist()));
        }
    }

    @ParameterizedTest
    @MethodSource("designs")
    void aSetThatGainsACaseKeepsItsControlsAndNobodyIsMeasuredInVain(Map<String, Object> design) {
        start(design);
        answerEverything();
        for (int i = 0; i < 10 && study.design().grouped(); i++) {
            Set<String> before =
                    live.sets().stream().flatMap(set -> ids(set).stream()).collect(Collectors.toSet());
            Person person = people.get("p" + (1 + 12 * i));
            Subject was = person.subject();
            Resampling growth = apply(List.of(
                    new Amendment.Enrolment(person.id(), new Subject(null, null, was.exit(), true, was.values()))));
            answerEverything();
            // A case who is not sampled leaves the base, and a control's place with it.
            if (!design.containsKey("caseProbability")) {
                assertThat(growth.replacedControls()).isZero();
                assertThat(live.sets().stream().flatMap(set -> ids(set).stream()))
                        .containsAll(before)
                        .contains(person.id());
                assertThat(live.summary().unusedMeasurements()).isZero();
            }
        }
        assertThat(live.summary()).extracting("openSets", "toMeasure").containsExactly(0, 0);
    }

    @Test
    void aFirstStageIsAskedOnlyForTheSurrogateAndAnOpenSetIsNotFitted() {
        start(counterMatching("asked", "firstStage", 4, "base", "town"));
        assertThat(live.sets()).allMatch(SampledSet::open);
        assertThat(live.worklist()).filteredOn("variable", "asked").hasSize(13 * 5);
        assertThat(live.worklist())
                .filteredOn("variable", "lab")
                .as("which would be the cases")
                .isEmpty();
        assertThat(Fixtures.fit(study, live.sets(), "formula", "g").counts().setsLeftOut())
                .isEqualTo(Map.of("stillDrawing", 3));
        answerEverything();
        assertThat(people.values())
                .filteredOn(person -> person.measurements().containsKey("lab"))
                .hasSizeLessThanOrEqualTo(13 * 2);
    }

    @Test
    void tiedCasesShareOneSetNamedByTheirTimeAndMatchingValues() {
        List<Person> tied = Stream.of("a", "b", "c", "d", "e")
                .map(id -> enrol(id, new Subject(null, null, Moment.of(0.1), id.compareTo("c") < 0, map("sex", "f"))))
                .toList();
        assertThat(Fixtures.draw(study("design", simple(1, "ties", "grouped", "match", "sex")), tied))
                .extracting(
                        SampledSet::id, SampledSet::cases, set -> set.members().size())
                .containsExactly(tuple("0.1|f", 2, 4));
    }
}
