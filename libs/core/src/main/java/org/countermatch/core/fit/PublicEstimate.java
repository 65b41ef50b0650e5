package org.countermatch.core.fit;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.countermatch.core.Decimals;
import org.countermatch.core.formula.FromData;
import org.countermatch.core.panel.PanelColumns;
import org.jspecify.annotations.Nullable;

/**
 * An estimate for those who may see no person's data. The whole one can show some: a spline's boundary knots are two people's values, and the
 * baseline of a small stratum rises in the year of each of its cases.
 */
public final class PublicEstimate {
    /** The fewest cases or people that a published number rests on, unless the study asks for more. */
    private static final int FEWEST = 5;

    private final int smallestCount;
    private final int fewest;

    private PublicEstimate(int smallestCount) {
        this.smallestCount = smallestCount;
        fewest = Math.max(FEWEST, smallestCount);
    }

    /** With a study's {@code smallestCount} above 1, counts are rounded too, and warnings that hold any number are left out. */
    public static Estimate of(Estimate whole, int smallestCount) {
        return new PublicEstimate(smallestCount).of(whole);
    }

    private Estimate of(Estimate whole) {
        Map<String, Integer> leftOut = new LinkedHashMap<>(whole.counts().setsLeftOut());
        leftOut.replaceAll((reason, count) -> rounded(count));
        List<Estimate.AbsoluteRisk> risks = whole.baselines().absoluteRisks().stream()
                .filter(risk -> risk.cases() >= fewest)
                .map(risk -> new Estimate.AbsoluteRisk(
                        risk.name(),
                        risk.from(),
                        risk.to(),
                        risk.risk(),
                        risk.se(),
                        risk.lower(),
                        risk.upper(),
                        risk.competing(),
                        rounded(risk.cases())))
                .toList();
        List<String> warnings = new ArrayList<>(withoutCounts(whole.warnings()));
        if (risks.size() < whole.baselines().absoluteRisks().size()) {
            warnings.add("An absolute risk that rests on few cases is shown only to analysts.");
        }
        if (smallestCount > 1) {
            warnings.add("Counts are rounded to a multiple of " + smallestCount + ", and never to zero.");
        }
        Details details = whole.details();
        List<Estimate.BaselineOdds> odds = whole.baselines().baselineOdds().stream()
                .filter(base -> base.cases() >= fewest)
                .map(base -> new Estimate.BaselineOdds(
                        base.base(), base.odds(), base.lower(), base.upper(), rounded(base.cases())))
                .toList();
        return new Estimate(
                whole.key(),
                whole.status(),
                new Estimate.Counts(
                        rounded(whole.counts().sets()), rounded(whole.counts().setsUsed()), leftOut),
                warnings,
                whole.coefficients(),
                whole.inference(),
                new Estimate.Baselines(baseline(whole.baselines().baselineHazard()), risks, odds),
                whole.method(),
                details.withFindings(
                                details.fromData().stream()
                                        .flatMap(this::summary)
                                        .toList(),
                                details.checks(),
                                details.contrasts(),
                                withoutCounts(details.advice()))
                        .withImputed(rounded(details.imputed())),
                whole.analytes().stream().map(this::rounded).toList());
    }

    /** Each point that is kept has enough cases since the one before it in its stratum, since their difference can be taken. */
    private List<Estimate.BaselineHazard> baseline(List<Estimate.BaselineHazard> points) {
        Map<Map<String, Object>, Integer> shown = new HashMap<>();
        Set<Estimate.BaselineHazard> kept = new HashSet<>();
        for (Estimate.BaselineHazard point : points.stream()
                .sorted(Comparator.comparingDouble(each -> each.time().value()))
                .toList()) {
            if (point.cases() - shown.getOrDefault(point.stratum(), 0) >= fewest) {
                shown.put(point.stratum(), point.cases());
                kept.add(point);
            }
        }
        return points.stream()
                .filter(kept::contains)
                .map(point -> new Estimate.BaselineHazard(
                        point.stratum(), point.time(), point.cumulativeHazard(), point.se(), rounded(point.cases())))
                .toList();
    }

    /** Cuts at equal steps would give the least and the greatest value away. A quantile can be someone's value, so it is rounded. */
    private Stream<FromData> summary(FromData whole) {
        boolean knots = whole.kind() == FromData.Kind.KNOTS;
        List<Double> values = knots ? whole.values().subList(1, whole.values().size() - 1) : whole.values();
        return values.isEmpty() || whole.term().startsWith("cut(") || whole.people() < fewest * (values.size() + 1)
                ? Stream.empty()
                : Stream.of(new FromData(
                        whole.term(),
                        knots ? FromData.Kind.INNER_KNOTS : whole.kind(),
                        values.stream().map(Decimals::ofCut).toList(),
                        rounded(whole.people())));
    }

    private List<String> withoutCounts(List<String> warnings) {
        return warnings.stream()
                .map(warning -> smallestCount > 1 && warning.chars().anyMatch(Character::isDigit)
                        ? "A warning that holds a number is shown only to analysts."
                        : warning)
                .distinct()
                .toList();
    }

    private int rounded(int count) {
        return count == 0 ? 0 : Math.max(1, Math.round((float) count / smallestCount)) * smallestCount;
    }

    private Details.@Nullable Imputed rounded(Details.@Nullable Imputed whole) {
        if (whole == null) {
            return null;
        }
        Map<String, Integer> missing = new LinkedHashMap<>(whole.missing());
        missing.replaceAll((variable, count) -> rounded(count));
        return new Details.Imputed(whole.imputations(), rounded(whole.people()), missing);
    }

    /** A share could be turned back into a count, so it is given to the nearest tenth. */
    private AnalyteFit rounded(AnalyteFit whole) {
        PanelColumns.Quality quality = whole.quality();
        return smallestCount <= 1
                ? whole
                : new AnalyteFit(
                        whole.name(),
                        whole.status(),
                        rounded(whole.setsUsed()),
                        whole.effect(),
                        whole.evidence(),
                        new PanelColumns.Quality(
                                Math.rint(10 * quality.missing()) / 10,
                                Math.rint(10 * quality.belowDetection()) / 10,
                                quality.variation(),
                                quality.betweenPlates()),
                        whole.columns(),
                        whole.note() == null
                                ? null
                                : withoutCounts(List.of(whole.note())).get(0));
    }
}
