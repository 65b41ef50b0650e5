package org.countermatch.core.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import java.util.List;
import java.util.Map;
import org.countermatch.core.Moment;
import org.countermatch.core.formula.FromData;
import org.junit.jupiter.api.Test;

class PublicEstimateTest {
    private static final Estimate BARE = new EstimateBasis(
                    new Estimate.Key("s", "m", 1),
                    new Estimate.Counts(43, 41, Map.of("caseNotMeasured", 2)),
                    List.of("2 sets were left out.", "It is flat."))
            .converged(-1.0, List.of(), List.of(), List.of(), List.of());

    private static Estimate.BaselineHazard point(String region, double time, int cases) {
        return new Estimate.BaselineHazard(Map.of("region", region), Moment.of(time), cases / 100.0, 0.01, cases);
    }

    private static Estimate.AbsoluteRisk risk(String name, int cases) {
        return new Estimate.AbsoluteRisk(name, Moment.of(0), Moment.of(5), 0.1, 0.01, 0.05, 0.2, false, cases);
    }

    private static List<FromData> published(FromData found) {
        Details details = Details.NONE.withFindings(List.of(found), List.of(), List.of(), List.of());
        return PublicEstimate.of(BARE.with(details), 1).details().fromData();
    }

    @Test
    void aBaselineIsShownOnlyInStepsOfSeveralCases() {
        Estimate whole = BARE.withHazards(
                List.of(
                        point("isle", 1, 0),
                        point("isle", 2, 1),
                        point("city", 4, 22),
                        point("city", 1, 3),
                        point("city", 2, 8),
                        point("city", 3, 9)),
                List.of(risk("isle", 1), risk("city", 9)));
        assertThat(PublicEstimate.of(whole, 1).baselines().baselineHazard())
                .containsExactly(point("city", 4, 22), point("city", 2, 8));
        assertThat(PublicEstimate.of(whole, 1).baselines().absoluteRisks()).containsExactly(risk("city", 9));
        assertThat(PublicEstimate.of(whole, 10).baselines().baselineHazard())
                .extracting(Estimate.BaselineHazard::cumulativeHazard, Estimate.BaselineHazard::cases)
                .containsExactly(tuple(0.22, 20));
        assertThat(PublicEstimate.of(whole, 10).baselines().absoluteRisks()).isEmpty();
    }

    @Test
    void neitherEndOfTheDataIsShownNorAQuantileOfFew() {
        List<Double> knots = List.of(0.0123456, 1.2345678, 98.7654321);
        assertThat(published(new FromData("ns(dose, df = 2)", FromData.Kind.KNOTS, knots, 40)))
                .containsExactly(new FromData("ns(dose, df = 2)", FromData.Kind.INNER_KNOTS, List.of(1.235), 40));
        assertThat(published(new FromData("cut(dose, 4)", FromData.Kind.CUTS, knots, 40)))
                .isEmpty();
        assertThat(published(new FromData("quantiles(dose, 4)", FromData.Kind.CUTS, knots, 20)))
                .hasSize(1);
        assertThat(published(new FromData("quantiles(dose, 4)", FromData.Kind.CUTS, knots, 19)))
                .isEmpty();
    }

    @Test
    void theSmallestCountReachesTheCountsAndTheWarnings() {
        assertThat(PublicEstimate.of(BARE, 1)).isEqualTo(BARE);
        Estimate rounded = PublicEstimate.of(BARE, 10);
        assertThat(List.of(rounded.counts().sets(), rounded.counts().setsUsed()))
                .containsOnly(40);
        assertThat(rounded.counts().setsLeftOut()).isEqualTo(Map.of("caseNotMeasured", 10));
        assertThat(rounded.warnings()).contains("It is flat.").noneMatch(warning -> warning.contains("2"));
    }
}
