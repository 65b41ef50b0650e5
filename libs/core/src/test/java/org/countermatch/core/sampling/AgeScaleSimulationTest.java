package org.countermatch.core.sampling;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.countermatch.core.Fixtures.counterMatching;
import static org.countermatch.core.Fixtures.enrol;
import static org.countermatch.core.Fixtures.fit;
import static org.countermatch.core.Fixtures.map;
import static org.countermatch.core.Fixtures.study;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.countermatch.core.Fixtures;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.fit.Coefficient;
import org.countermatch.core.study.Study;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A registry reports each year from 1990 to 2019. Exposure rises with the year of birth, and doubles the rate. */
@Tag("long")
class AgeScaleSimulationTest {
    private static final double TRUTH = Math.log(2);

    private record Life(String id, double birth, double onset, double x) {}

    private record Run(Study study, List<SampledSet> live, List<SampledSet> frozen, long replaced) {
        Coefficient estimate(List<SampledSet> sets) {
            return fit(study, sets, "formula", "x").coefficient("x");
        }
    }

    private static Run feed(Map<String, Object> design) {
        Random random = new Random(1);
        List<Life> lives = new ArrayList<>();
        for (int i = 0; i < 20_000; i++) {
            double birth = 1920 + random.nextInt(4000) / 100.0;
            double x = random.nextDouble() < 0.05 + 0.9 * (birth - 1920) / 40 ? 1 : 0;
            lives.add(new Life(
                    "p" + i, birth, 1990 + Math.ceil(1000 * random.nextExponential() / (0.004 * (1 + x))) / 1000, x));
        }
        Study study = study("timescale", "age", "design", design);
        Sampler sampler = new Sampler(study);
        Map<String, SampledSet> frozen = new HashMap<>();
        long replaced = 0;
        for (int end = 1990; end <= 2020; end++) {
            List<Person> reports = new ArrayList<>();
            for (Life life : lives) {
                boolean ill = end - 1 < life.onset() && life.onset() <= end;
                if (end == 1990 || ill) {
                    reports.add(enrol(
                            life.id(),
                            new Subject(
                                    Moment.of(life.birth()),
                                    Moment.of(1990),
                                    ill ? Moment.of(life.onset()) : null,
                                    ill,
                                    map("x", life.x()))));
                }
            }
            Resampling year = Fixtures.update(sampler, study, reports, new Horizon(Moment.of(end)));
            year.revised().forEach(set -> frozen.putIfAbsent(set.id(), set));
            replaced += year.replacedControls();
        }
        return new Run(study, sampler.sets(), List.copyOf(frozen.values()), replaced);
    }

    @Test
    void wholeRiskSetsRecoverTheTrueRatioAndSetsFrozenAtDiagnosisDoNot() {
        Run run = feed(counterMatching("x", "cuts", 0));
        Coefficient live = run.estimate(run.live());
        Coefficient frozen = run.estimate(run.frozen());
        System.out.printf(
                "%d cases: ratio %.2f live, %.2f frozen; %d controls replaced%n",
                run.live().size(), live.ratio(), frozen.ratio(), run.replaced());
        assertThat(live.estimate()).isCloseTo(TRUTH, within(3 * live.se()));
        assertThat(frozen.estimate()).isGreaterThan(TRUTH + 4 * frozen.se());
        assertThat(run.replaced()).isPositive();
    }

    @Test
    void calendarMatchingRecoversTheTrueRatioAndReplacesNoControl() {
        Run run = feed(counterMatching("x", "cuts", 0, "periodYears", 5));
        Coefficient live = run.estimate(run.live());
        System.out.printf("%d cases: ratio %.2f with periodYears%n", run.live().size(), live.ratio());
        assertThat(live.estimate()).isCloseTo(TRUTH, within(3 * live.se()));
        assertThat(run.replaced()).isZero();
        assertThat(Set.copyOf(run.frozen())).isEqualTo(Set.copyOf(run.live()));
    }
}
