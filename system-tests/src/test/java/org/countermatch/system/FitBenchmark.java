package org.countermatch.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.cli.demo.Registry;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.Fitter;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.sampling.Sampler;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.design.Timescale;
import org.countermatch.core.study.model.Model;
import org.countermatch.intake.Extract;
import org.countermatch.intake.StudyFiles;
import org.countermatch.intake.people.Intake;
import org.countermatch.io.Source;
import org.countermatch.io.csv.SetsTable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Warm fits against R's, on the same data. The coefficients have to agree. */
class FitBenchmark {
    private static final Study STUDY = StudyFiles.read(Source.of("study", Registry.STUDY.getBytes(UTF_8)), "study");
    private static final Model MODEL = STUDY.models().get("main");

    private static Cohort people;

    @BeforeAll
    static void read() throws IOException {
        Extract extract = new Extract();
        extract.add(Intake.SUBJECTS, STUDY, Source.of(Bench.cohort(Bench.LARGE)));
        people = extract.people();
    }

    @AfterAll
    static void release() {
        people = null;
    }

    /** More sets come from drawing again under other seeds. */
    @Test
    void setsWithOneCase() throws Exception {
        List<SampledSet> sets = new ArrayList<>();
        for (int seed = 1; seed <= 10; seed++) {
            for (SampledSet set :
                    Sampler.over(STUDY.withSeed(seed), people, Horizon.COMPLETE).sets()) {
                sets.add(new SampledSet(seed + "-" + set.id(), set.time(), set.members()));
            }
            if (seed == 1 || seed == 10) {
                compare(
                        "clogit",
                        "clogit on " + Bench.count(sets.size()) + " sets",
                        STUDY,
                        sets,
                        300 / seed / seed + 5);
            }
        }
    }

    @Test
    void setsWithManyCases() throws Exception {
        Study study = STUDY.with(Map.of("type", "simple", "controls", 1, "ties", "grouped"), "design");
        compare(
                "exact",
                "Exact clogit on " + grouped(200).size() + " sets of 200 cases and 200 controls",
                study,
                grouped(200),
                3);
        List<SampledSet> small = grouped(500 / Bench.SHRINK).subList(0, 1);
        List<SampledSet> large = grouped(2000 / Bench.SHRINK).subList(0, 1);
        Bench.report(
                "The estimate from one set of " + Bench.count(large.get(0).cases()) + " cases and as many controls",
                Bench.median(1, 3, () -> Fitter.fit(study, MODEL, large, 0)),
                "of " + small.get(0).cases(),
                Bench.median(1, 3, () -> Fitter.fit(study, MODEL, small, 0)));
    }

    @Test
    void fullCohort() throws Exception {
        Study study = STUDY.with(Map.of("type", "fullCohort", "ties", "efron"), "design");
        Callable<Estimate> fit = () -> Fitter.fitCohort(study, MODEL, people, Horizon.COMPLETE, 0);
        Bench.Peer peer = Bench.peer("coxph", Bench.cohort(Bench.LARGE));
        assertAgree(fit.call(), peer);
        Bench.report(
                "coxph on " + Bench.count(Bench.LARGE) + " people",
                peer.seconds(),
                "the whole estimate",
                Bench.median(3, 5, fit));
    }

    private static void compare(String job, String name, Study study, List<SampledSet> sets, int warmUps)
            throws Exception {
        Path file = Bench.FOLDER.resolve("sets.csv");
        try (Writer out = Files.newBufferedWriter(file)) {
            SetsTable.write(out, study, sets, null);
        }
        Bench.Peer peer = Bench.peer(job, file);
        assertAgree(Fitter.fit(study, MODEL, sets, 0), peer);
        Bench.report(
                name,
                peer.seconds(),
                "the whole estimate",
                Bench.median(warmUps, 9, () -> Fitter.fit(study, MODEL, sets, 0)));
        Bench.report(
                "The same",
                peer.seconds(),
                "coefficients and covariance",
                Bench.median(warmUps, 9, () -> Fitter.fitBriefly(study, MODEL, sets)));
    }

    private static List<SampledSet> grouped(int size) {
        List<Person> cases = people.stream().filter(Person::hasEvent).toList();
        List<Person> controls = people.stream()
                .filter(person -> !person.hasEvent())
                .limit(cases.size())
                .toList();
        return IntStream.range(0, cases.size() / size)
                .mapToObj(set -> new SampledSet(
                        "s" + set,
                        Moment.of(set),
                        Stream.of(cases, controls)
                                .flatMap(group -> group.subList(set * size, (set + 1) * size).stream())
                                .map(person -> new Member(
                                        person.id(),
                                        person.hasEvent(),
                                        "0",
                                        0,
                                        0,
                                        1,
                                        FollowUp.of(person, Timescale.TIME).valuesAt(MODEL.variables(), 0)))
                                .toList()))
                .toList();
    }

    private static void assertAgree(Estimate ours, Bench.Peer peer) {
        assertThat(ours.coefficients())
                .zipSatisfy(
                        peer.coefficients(),
                        (coefficient, theirs) ->
                                assertThat(coefficient.estimate()).isCloseTo(theirs, within(1e-6)));
    }
}
