package org.countermatch.report;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.fit.Coefficient;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.analysis.FittedModel;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.model.ModelPart;
import org.countermatch.core.study.model.Term;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.core.study.variable.Wording;
import org.countermatch.report.text.NumberText;

/**
 * The ratio along one number, with a pointwise 95% band.
 *
 * @param reference where the ratio is 1: the members' median, or zero for an excess risk
 */
record DoseResponse(Variable variable, boolean excess, double reference, List<Point> points) {
    private static final int STEPS = 60;
    private static final double Z = 1.959963984540054;

    record Point(double x, double ratio, double lower, double upper) {}

    /** For each number that has a curve to itself. A straight line is drawn only for what was measured, counter-matched on, or changes with time. */
    static List<DoseResponse> of(Study study, FittedModel fitted) {
        Model model = fitted.model();
        List<DoseResponse> curves = new ArrayList<>();
        for (Variable variable :
                fitted.estimate().status() == Estimate.Status.CONVERGED ? model.named() : List.<Variable>of()) {
            List<Term> terms = model.terms().stream()
                    .filter(term -> term.inputs().contains(variable))
                    .toList();
            boolean excess = terms.stream().noneMatch(model.formula()::contains);
            Term.Factor first = terms.get(0).factors().get(0);
            boolean own = terms.stream()
                            .allMatch(term -> term.inputs().size() == 1
                                    && term.factors().size() == 1
                                    && !term.factors().get(0).grouped())
                    && (excess
                            ? model.excess().stream()
                                    .anyMatch(group -> group.terms().containsAll(terms)
                                            && group.modifiers().isEmpty())
                            : Stream.of(ModelPart.EXCESS, ModelPart.MODIFIER)
                                    .flatMap(part -> model.terms(part).stream())
                                    .noneMatch(terms::contains));
            boolean straight = terms.size() == 1
                    && !first.log()
                    && (first.transform() == null || first.transform().unit().isPresent());
            if (own
                    && variable.asCategory().isEmpty()
                    && (excess
                            || !straight
                            || variable.measured()
                            || variable.changes()
                            || variable.equals(study.design().scheme().by()))) {
                of(fitted, variable, terms, excess).ifPresent(curves::add);
            }
        }
        return curves;
    }

    /** Over the middle 95% of the members, so that no one person's value is shown. */
    private static Optional<DoseResponse> of(FittedModel fitted, Variable variable, List<Term> terms, boolean excess) {
        double[] seen = fitted.members().all().stream()
                .flatMap(person -> Stream.ofNullable(person.get(variable.name())))
                .mapToDouble(value -> (Double) value)
                .sorted()
                .toArray();
        if (DoubleStream.of(seen).distinct().limit(3).count() < 3) {
            return Optional.empty();
        }
        double least = seen[seen.length / 40];
        double most = seen[seen.length - 1 - seen.length / 40];
        double reference = excess
                ? 0
                : Double.parseDouble(
                        NumberText.plain(seen[seen.length / 2]).replace(",", "").replace('−', '-'));
        List<Point> points = IntStream.rangeClosed(0, STEPS)
                .mapToObj(k -> at(fitted, variable, terms, excess, reference, least + (most - least) * k / STEPS))
                .toList();
        return least < most && points.stream().allMatch(point -> Double.isFinite(point.lower() + point.upper()))
                ? Optional.of(new DoseResponse(variable, excess, reference, points))
                : Optional.empty();
    }

    /** A lone coefficient has its own bounds; several have Wald's. */
    static Point at(
            FittedModel fitted, Variable variable, List<Term> terms, boolean excess, double reference, double x) {
        Map<String, Double> sum = new LinkedHashMap<>();
        for (Term term : terms) {
            for (FittedModel.Column column : fitted.columns(term, excess ? ModelPart.EXCESS : ModelPart.FORMULA)) {
                double[] values = fitted.values(
                        term.factors().get(0),
                        column.labels().get(0),
                        List.of(Map.of(variable.name(), x), Map.of(variable.name(), reference)));
                sum.put(column.coefficient(), excess ? values[0] : values[0] - values[1]);
            }
        }
        double value = fitted.value(sum);
        double spread = Z * Math.sqrt(Math.max(0, fitted.covariance(sum, sum)));
        double[] ends = {value - spread, value + spread};
        Map.Entry<String, Double> first = sum.entrySet().iterator().next();
        Coefficient lone = fitted.estimate().coefficient(first.getKey());
        if (sum.size() == 1 && lone.lower() != null && lone.upper() != null) {
            ends = DoubleStream.of(lone.lower() * first.getValue(), lone.upper() * first.getValue())
                    .sorted()
                    .toArray();
        }
        DoubleUnaryOperator ratio = excess ? linear -> 1 + linear : Math::exp;
        return new Point(x, ratio.applyAsDouble(value), ratio.applyAsDouble(ends[0]), ratio.applyAsDouble(ends[1]));
    }

    void addTo(Page page, Labels labels) {
        Wording wording = labels.of(variable);
        Svg svg = new Svg(330);
        Axis across = new Axis(points.get(0).x(), points.get(STEPS).x(), 64, Svg.WIDTH - 24, false);
        Axis up = excess
                ? new Axis(
                        0,
                        1.05
                                * Math.max(
                                        1,
                                        points.stream()
                                                .mapToDouble(Point::upper)
                                                .max()
                                                .orElseThrow()),
                        284,
                        30,
                        false)
                : Axis.ofRatios(
                        points.stream().flatMapToDouble(point -> DoubleStream.of(point.lower(), point.upper())),
                        284,
                        30);
        List<double[]> band = new ArrayList<>();
        points.forEach(point -> {
            band.add(new double[] {across.at(point.x()), up.at(point.upper())});
            band.add(0, new double[] {across.at(point.x()), up.at(point.lower())});
        });
        svg.through(band, true);
        svg.line(across.from(), up.at(1), across.to(), up.at(1), "#888", true);
        svg.through(
                points.stream()
                        .map(point -> new double[] {across.at(point.x()), up.at(point.ratio())})
                        .toList(),
                false);
        across.drawAcross(svg, up.from(), wording.withUnit());
        up.drawUp(svg, across.from(), labels.ratio() + (excess ? "" : ", log scale"));
        page.figure(
                svg,
                labels.ratio() + " by " + wording.label() + ", against "
                        + (excess ? "no excess" : (NumberText.plain(reference) + " " + wording.unit()).strip())
                        + ", with a pointwise 95% confidence band. It covers the middle 95% of the values.");
    }
}
