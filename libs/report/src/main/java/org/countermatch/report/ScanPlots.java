package org.countermatch.report;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.countermatch.core.fit.AnalyteFit;

/** The two plots of a whole panel's fit. */
final class ScanPlots {
    private static final int HEIGHT = 400;
    private static final int LEFT = 60;
    private static final int TOP = 40;
    private static final int BOTTOM = HEIGHT - 50;
    private static final int NAMED = 10;
    private static final String GREY = "#999";
    private static final String EVIDENCE = "−log10 p";

    private ScanPlots() {}

    /** Each analyte's ratio against its p. Empty if none has both. */
    static Optional<Svg> volcano(List<AnalyteFit> byEvidence, String ratio) {
        List<AnalyteFit> rows = byEvidence.stream()
                .filter(row -> row.effect().ratio() != null && row.evidence().p() != null)
                .toList();
        if (rows.isEmpty()) {
            return Optional.empty();
        }
        Axis across = Axis.ofRatios(
                rows.stream().mapToDouble(row -> requireNonNull(row.effect().ratio())), LEFT, Svg.WIDTH - 20);
        Axis up = upTo(evidence(rows.get(0)), BOTTOM, TOP);
        Svg svg = new Svg(HEIGHT);
        across.drawAcross(svg, BOTTOM, ratio + ", log scale");
        up.drawUp(svg, LEFT, EVIDENCE);
        svg.line(across.at(1), TOP, across.at(1), BOTTOM, GREY, true);
        Function<AnalyteFit, double[]> place =
                row -> new double[] {across.at(requireNonNull(row.effect().ratio())), up.at(evidence(row))};
        svg.specks(rows.stream().filter(row -> !row.found()).map(place).toList(), GREY);
        svg.specks(rows.stream().filter(AnalyteFit::found).map(place).toList(), Svg.BLUE);
        List<double[]> taken = new ArrayList<>();
        for (AnalyteFit row :
                rows.stream().filter(AnalyteFit::found).limit(NAMED).toList()) {
            double[] at = place.apply(row);
            double width = Svg.LETTER * row.name().length();
            double left = at[0] + width + 7 > Svg.WIDTH ? at[0] - width - 7 : at[0] + 7;
            if (taken.stream()
                    .noneMatch(
                            other -> Math.abs(other[2] - at[1]) < 13 && left < other[1] && other[0] < left + width)) {
                taken.add(new double[] {left, left + width, at[1]});
                svg.text(at[0] + (left > at[0] ? 7 : -7), at[1] + 4, left > at[0] ? "start" : "end", false, row.name());
            }
        }
        return Optional.of(svg);
    }

    /** The p-values against those that chance would give. Empty if there is none. */
    static Optional<Svg> quantiles(List<AnalyteFit> byEvidence) {
        List<AnalyteFit> rows =
                byEvidence.stream().filter(row -> row.evidence().p() != null).toList();
        if (rows.isEmpty()) {
            return Optional.empty();
        }
        IntToDoubleFunction expected = rank -> -Math.log10((rank + 0.5) / rows.size());
        double most = expected.applyAsDouble(0);
        Axis across = upTo(most, LEFT, Svg.WIDTH - 20);
        Axis up = upTo(Math.max(most, evidence(rows.get(0))), BOTTOM, TOP);
        Svg svg = new Svg(HEIGHT);
        across.drawAcross(svg, BOTTOM, EVIDENCE + " expected by chance");
        up.drawUp(svg, LEFT, EVIDENCE + " observed");
        svg.line(across.at(0), up.at(0), across.at(most), up.at(most), GREY, true);
        svg.specks(
                IntStream.range(0, rows.size())
                        .mapToObj(rank ->
                                new double[] {across.at(expected.applyAsDouble(rank)), up.at(evidence(rows.get(rank)))})
                        .toList(),
                Svg.BLUE);
        return Optional.of(svg);
    }

    private static Axis upTo(double most, double from, double to) {
        return new Axis(0, Math.max(1, 1.05 * most), from, to, false);
    }

    private static double evidence(AnalyteFit row) {
        return -Math.log10(
                Math.max(Double.MIN_NORMAL, requireNonNull(row.evidence().p())));
    }
}
