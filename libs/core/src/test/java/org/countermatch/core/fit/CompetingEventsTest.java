package org.countermatch.core.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.countermatch.core.Fixtures.map;

import java.util.List;
import java.util.Map;
import java.util.Random;
import org.countermatch.core.Fixtures;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.study.CompetingEvents;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.WrittenStudy;
import org.junit.jupiter.api.Test;

class CompetingEventsTest {
    private static final List<String> EVENTS = List.of("1", "2", "3");

    private static Study study(List<String> events, Object... model) {
        Map<String, Object> keys =
                map("formula", "x", "absoluteRisks", map("q", map("from", 0, "to", 20, "profile", map("x", 1))));
        keys.putAll(map(model));
        return Fixtures.study("eventValues", events, "design", map("type", "fullCohort"), "models", map("main", keys));
    }

    private static Estimate fit(Study study) {
        Random random = new Random(1);
        List<Person> people = Fixtures.cohort(random, 600).stream()
                .map(person -> person.withSubject(person.subject().withOutcome(EVENTS.get(random.nextInt(3)))))
                .toList();
        return Fitter.fitCohort(study, study.models().get("main"), Cohort.copyOf(people), Horizon.COMPLETE, 0);
    }

    private static double risk(Object competing) {
        Study study = WrittenStudy.checked(study(EVENTS, "outcome", "1", "competing", competing));
        assertThat(Study.of(study.document().asMap())).isEqualTo(study);
        return fit(study).baselines().absoluteRisks().get(0).risk();
    }

    @Test
    void aRiskThatIsSilentOnTheOtherEventsIsRefused() {
        assertThatThrownBy(() -> WrittenStudy.checked(study(EVENTS, "outcome", "1")))
                .hasMessageContainingAll("models.main.absoluteRisks", "competing: {outcome: [2, 3]", "competing: none");
    }

    @Test
    void aStoredStudyOfThatKindLoadsAndGivesItsRatiosButNoRisk() {
        Estimate estimate = fit(study(EVENTS, "outcome", "1"));
        assertThat(estimate.status()).isEqualTo(Estimate.Status.CONVERGED);
        assertThat(estimate.baselines().absoluteRisks()).isEmpty();
        assertThat(estimate.warnings().get(0)).contains("cannot be given", "competing: none");
    }

    @Test
    void competingHasToCoverEveryOtherEvent() {
        Map<String, Object> deaths = map("outcome", "2", "formula", "x");
        assertThatThrownBy(() -> WrittenStudy.checked(study(EVENTS, "outcome", "1", "competing", deaths)))
                .hasMessageContaining("competing.ignore: [3]");
        assertThatThrownBy(
                        () -> WrittenStudy.checked(study(List.of("C*", "2"), "outcome", "C34*", "competing", deaths)))
                .hasMessageContaining("competing.ignore: [C*]");
    }

    @Test
    void anOutcomeCannotCompeteWithItsOwnSubdivision() {
        Study stored =
                study(List.of("C34", "C34.1"), "outcome", "C34", "competing", map("outcome", "C34.1", "formula", "x"));
        assertThatThrownBy(() -> WrittenStudy.checked(stored)).hasMessageContaining("overlap");
    }

    @Test
    void eachEventThatIsAssumedAwayRaisesTheRisk() {
        assertThat(risk(map("outcome", "2", "formula", "x", "ignore", "3")))
                .isStrictlyBetween(risk(map("outcome", List.of("2", "3"), "formula", "x")), risk("none"));
    }

    @Test
    void aRiskOfAnyEventNeedsNothing() {
        assertThat(fit(WrittenStudy.checked(study(EVENTS))).baselines().absoluteRisks())
                .hasSize(1);
    }

    @Test
    void aSecondCodeForCensoringMayBeADeath() {
        assertThat(CompetingEvents.objection(study(List.of("1")), List.of("0", "2"))
                        .orElseThrow())
                .contains("eventValues", "competing: none");
        assertThat(CompetingEvents.objection(study(List.of("2")), List.of("1"))).isEmpty();
        assertThat(CompetingEvents.objection(study(List.of("1"), "competing", "none"), List.of("0", "2")))
                .isEmpty();
    }
}
