package org.countermatch.core.cohort;

import static org.assertj.core.api.Assertions.assertThat;
import static org.countermatch.core.Fixtures.date;
import static org.countermatch.core.Fixtures.enrol;
import static org.countermatch.core.Fixtures.person;

import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import org.countermatch.core.Moment;
import org.countermatch.core.study.design.Timescale;
import org.countermatch.core.study.variable.Variable;
import org.junit.jupiter.api.Test;

class FollowUpTest {
    private static final Person PLAIN = person("a", 0, 100, false);

    private static Object value(Person person, Variable variable, double time) {
        return FollowUp.of(person, Timescale.TIME).valueAt(variable, time);
    }

    private static ExposurePeriod period(double start, Double end, Double intensity) {
        return new ExposurePeriod(Moment.of(start), end == null ? null : Moment.of(end), intensity);
    }

    @Test
    void aHistoryTakesTheLastValueStrictlyBeforeTheLaggedTime() {
        Person person = new Amendment.HistoryReport(
                        "a", "h", List.of(new HistoryEntry(Moment.of(0.2), 7), new HistoryEntry(Moment.of(0.1), 5)))
                .applyTo(PLAIN);
        Variable lagged = new Variable.History("h", false, 0.0, 0.7);
        assertThat(DoubleStream.of(0.8, 0.81, 0.9, 0.91).mapToObj(time -> value(person, lagged, time)))
                .containsExactly(0.0, 5.0, 5.0, 7.0);
    }

    @Test
    void exposureAccruesUpToTheLaggedTimeAndAnOpenPeriodGoesOn() {
        Person person = new Amendment.ExposureReport("a", "dust", List.of(period(1, 3.0, 2.0), period(6, null, 0.5)))
                .applyTo(PLAIN);
        assertThat(value(person, new Variable.Accrued("dose", false, "dust", 2, false), 12))
                .isEqualTo(2 * 2 + 4 * 0.5);
        assertThat(value(person, new Variable.Accrued("years", false, "dust", 2, true), 12))
                .isEqualTo(6.0);
        assertThat(value(person, new Variable.Accrued("dose", false, "dust", 2, false), 3))
                .isEqualTo(0.0);
    }

    @Test
    void anEmptyHistoryDiffersFromOneNotYetCollected() {
        Variable dose = new Variable.Accrued("dose", true, "dust", 0, false);
        assertThat(value(PLAIN, dose, 5)).isNull();
        assertThat(value(new Amendment.ExposureReport("a", "dust", List.of()).applyTo(PLAIN), dose, 5))
                .isEqualTo(0.0);
        assertThat(value(PLAIN, new Variable.Accrued("dose", false, "dust", 0, false), 5))
                .isEqualTo(0.0);
    }

    @Test
    void periodsWithoutIntensityGiveADurationButNoDose() {
        Person person = new Amendment.ExposureReport("a", "dust", List.of(period(1, 3.0, null))).applyTo(PLAIN);
        assertThat(value(person, new Variable.Accrued("years", false, "dust", 0, true), 5))
                .isEqualTo(2.0);
        assertThat(value(person, new Variable.Accrued("dose", true, "dust", 0, false), 5))
                .isNull();
    }

    @Test
    void withDatesAgesAreWholeDaysAndDosesAndLagsAreInYears() {
        Person person = new Amendment.ExposureReport(
                        "a", "dust", List.of(new ExposurePeriod(date("1990-01-01"), null, 3.0)))
                .applyTo(enrol(
                        "a", new Subject(date("1950-01-01"), date("1980-01-01"), date("1998-01-01"), true, Map.of())));
        FollowUp followUp = FollowUp.of(person, Timescale.AGE);
        assertThat(followUp.exit()).isEqualTo(48 * 365.25);
        assertThat(followUp.failureTime()).isEqualTo(Moment.of(48));
        assertThat(followUp.valueAt(new Variable.Accrued("dose", false, "dust", 4, false), followUp.exit()))
                .isEqualTo(3.0 * 4);
    }
}
