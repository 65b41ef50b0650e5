package org.countermatch.core.fit.analysis;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.countermatch.core.fit.Coefficient;
import org.countermatch.core.fit.Details;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.matrix.Regressor;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.model.Term;
import org.countermatch.core.study.variable.Clock;

/** For an interaction of two factors that are in no other: each one's ratios within the levels of the other, and the relative excess risk due to interaction. */
final class Contrasts {
    private final FittedModel fitted;
    private final Term term;
    private final List<Details.Contrast> found = new ArrayList<>();

    private Contrasts(FittedModel fitted, Term term) {
        this.fitted = fitted;
        this.term = term;
    }

    static List<Details.Contrast> of(FittedModel fitted) {
        Model model = fitted.model();
        return model.formula().stream()
                .filter(term -> fitted.estimate().status() == Estimate.Status.CONVERGED
                        && term.factors().size() == 2
                        && !term.inputs().contains(Clock.TIME))
                .filter(term -> {
                    Set<Term> own = Set.of(
                            term,
                            alone(term.factors().get(0)),
                            alone(term.factors().get(1)));
                    return model.formula().containsAll(own)
                            && model.terms().stream()
                                            .filter(other -> !Collections.disjoint(other.inputs(), term.inputs()))
                                            .count()
                                    == own.size();
                })
                .flatMap(term -> new Contrasts(fitted, term).all().stream())
                .toList();
    }

    private List<Details.Contrast> all() {
        List<String> first = levels(0);
        List<String> second = levels(1);
        within(0, second);
        within(1, first);
        for (int a = 1; a < first.size(); a++) {
            for (int b = 1; b < second.size(); b++) {
                excess(label(0, first.get(a)), label(1, second.get(b)), second.get(b));
            }
        }
        return found;
    }

    /** A number that is only ever 0 or 1 has those as its levels. Any other has none. */
    private List<String> levels(int side) {
        Term.Factor factor = term.factors().get(side);
        return factor.grouped() ? fitted.levels(factor) : fitted.isIndicator(factor) ? List.of("0", "1") : List.of();
    }

    private String label(int side, String level) {
        return term.factors().get(side).grouped() ? level : "";
    }

    private void within(int side, List<String> levels) {
        Term.Factor factor = term.factors().get(side);
        List<String> labels = fitted.levels(factor);
        for (String own : factor.grouped() ? labels.subList(1, labels.size()) : labels) {
            for (int k = 0; k < levels.size(); k++) {
                String other = label(1 - side, levels.get(k));
                String main = main(side, own);
                Map<String, Double> sum =
                        k == 0 ? ones(main) : ones(main, side == 0 ? product(own, other) : product(other, own));
                Ratio ratio = ratio(sum);
                add(
                        Details.Contrast.Kind.RATIO,
                        main,
                        1 - side,
                        levels.get(k),
                        ratio.value,
                        ratio.value - ratio.below,
                        ratio.value + ratio.above);
            }
        }
    }

    /** The bounds are recovered from those of the three ratios (Zou 2008), which keeps their skew. */
    private void excess(String a, String b, String level) {
        List<Map<String, Double>> sums =
                List.of(ones(main(0, a), main(1, b), product(a, b)), ones(main(0, a)), ones(main(1, b)));
        List<Ratio> ratios = sums.stream().map(this::ratio).toList();
        double value = ratios.get(0).value - ratios.get(1).value - ratios.get(2).value + 1;
        add(
                Details.Contrast.Kind.RERI,
                main(0, a),
                1,
                level,
                value,
                value - spread(sums, ratios.get(0).below, -ratios.get(1).above, -ratios.get(2).above),
                value + spread(sums, ratios.get(0).above, -ratios.get(1).below, -ratios.get(2).below));
    }

    private double spread(List<Map<String, Double>> sums, double... distances) {
        double total = 0;
        for (int i = 0; i < distances.length; i++) {
            for (int j = 0; j < distances.length; j++) {
                double scale = Math.sqrt(
                        fitted.covariance(sums.get(i), sums.get(i)) * fitted.covariance(sums.get(j), sums.get(j)));
                total += scale == 0
                        ? 0
                        : distances[i] * distances[j] * fitted.covariance(sums.get(i), sums.get(j)) / scale;
            }
        }
        return Math.sqrt(total);
    }

    /** With the distances to its Wald bounds. */
    private record Ratio(double value, double below, double above) {}

    private Ratio ratio(Map<String, Double> sum) {
        double value = Math.exp(fitted.value(sum));
        double factor = Math.exp(Coefficient.Z * Math.sqrt(fitted.covariance(sum, sum)));
        return new Ratio(value, value - value / factor, value * factor - value);
    }

    private void add(
            Details.Contrast.Kind kind, String of, int other, String level, double value, double lower, double upper) {
        if (Double.isFinite(value + lower + upper)) {
            found.add(new Details.Contrast(
                    kind, term.name(), of, term.factors().get(other).name(), level, value, lower, upper, null));
        }
    }

    private String main(int side, String label) {
        return new Regressor(alone(term.factors().get(side)), List.of(label)).name();
    }

    private String product(String a, String b) {
        return new Regressor(term, List.of(a, b)).name();
    }

    private static Term alone(Term.Factor factor) {
        return new Term(List.of(factor));
    }

    private static Map<String, Double> ones(String... names) {
        Map<String, Double> sum = new LinkedHashMap<>();
        Stream.of(names).forEach(name -> sum.put(name, 1.0));
        return sum;
    }
}
