package org.countermatch.core.fit.analysis;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.stat.StatUtils;
import org.countermatch.core.Words;
import org.countermatch.core.fit.AnalyteFit;
import org.countermatch.core.fit.Coefficient;
import org.countermatch.core.fit.Details;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.EstimateBasis;
import org.countermatch.core.study.model.Model;

/** Puts the analytes' rows together as one estimate. */
final class ScanResult {
    private ScanResult() {}

    /** @param typical the whole fit of one analyte, which stands for all in its counts and its method */
    static Estimate of(
            Estimate.Key key, Model model, List<AnalyteFit> fitted, Estimate typical, List<String> ofFormula) {
        List<AnalyteFit> rows = withRates(fitted);
        double[] p = rows.stream()
                .flatMap(row -> Stream.ofNullable(row.evidence().p()))
                .mapToDouble(Double::doubleValue)
                .toArray();
        Details.Scan summary = new Details.Scan(
                model.panel().orElseThrow().name(),
                model.scanned().orElseThrow().name(),
                rows.size(),
                p.length,
                (int) rows.stream().filter(AnalyteFit::found).count(),
                Coefficient.finite(chiSquare(median(p)) / chiSquare(0.5)),
                Coefficient.finite(median(rows.stream()
                        .flatMap(row -> Stream.ofNullable(row.quality().betweenPlates()))
                        .mapToDouble(Double::doubleValue)
                        .toArray())));
        List<String> warnings = new ArrayList<>();
        rows.stream()
                .filter(row -> row.evidence().p() == null)
                .findFirst()
                .ifPresent(first -> warnings.add(Words.count(rows.size() - p.length, "analyte has", "analytes have")
                        + " no test, and each such row says why. The first is " + first.name() + ": " + first.note()));
        Stream.concat(
                        p.length == 0
                                ? Stream.empty()
                                : typical.warnings().stream()
                                        .filter(warning -> !ofFormula.contains(warning))
                                        .map(warning -> "Even for the most complete analyte: " + warning),
                        ofFormula.stream())
                .forEach(warnings::add);
        Estimate.Status status = p.length > 0
                ? Estimate.Status.CONVERGED
                : rows.stream().allMatch(row -> row.status() == Estimate.Status.NO_DATA)
                        ? Estimate.Status.NO_DATA
                        : Estimate.Status.FAILED;
        return new EstimateBasis(key, typical.counts(), warnings)
                .estimate(
                        status,
                        List.of(),
                        List.of(),
                        new Estimate.Inference(null, null, List.of(), List.of(), List.of()),
                        List.of())
                .with(typical.method())
                .with(Details.NONE.withPairs(typical.details().pairs()).withScan(summary))
                .withAnalytes(rows);
    }

    /** Benjamini and Hochberg's: the least of m p / rank over this p and all that are larger. */
    private static List<AnalyteFit> withRates(List<AnalyteFit> rows) {
        List<AnalyteFit> all = new ArrayList<>(rows);
        List<Integer> ranked = IntStream.range(0, rows.size())
                .filter(i -> rows.get(i).evidence().p() != null)
                .boxed()
                .sorted(Comparator.comparing(rows::get, AnalyteFit.BY_EVIDENCE))
                .toList();
        double least = 1;
        for (int rank = ranked.size(); rank > 0; rank--) {
            AnalyteFit row = rows.get(ranked.get(rank - 1));
            least = Math.min(least, requireNonNull(row.evidence().p()) * ranked.size() / rank);
            all.set(ranked.get(rank - 1), row.with(row.evidence().withQ(least)));
        }
        return List.copyOf(all);
    }

    /** NaN of none. */
    private static double median(double[] values) {
        return StatUtils.percentile(values, 50);
    }

    /** On one degree of freedom. */
    private static double chiSquare(double p) {
        return Double.isNaN(p)
                ? p
                : Math.pow(new NormalDistribution(null, 0, 1).inverseCumulativeProbability(p / 2), 2);
    }
}
