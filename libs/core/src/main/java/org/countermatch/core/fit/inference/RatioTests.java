package org.countermatch.core.fit.inference;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.countermatch.core.Parallel;
import org.countermatch.core.fit.Estimate.Hypothesis;
import org.countermatch.core.fit.Estimate.LikelihoodRatio;
import org.countermatch.core.fit.ModelParameter;
import org.countermatch.core.fit.UnfitModelException;
import org.countermatch.core.fit.algebra.ChiSquare;
import org.countermatch.core.fit.algebra.Curvature;
import org.countermatch.core.fit.algebra.Identification;
import org.countermatch.core.fit.algebra.Matrices;
import org.countermatch.core.fit.likelihood.Objective;
import org.countermatch.core.fit.likelihood.RiskModel;
import org.countermatch.core.fit.solve.Maximum;
import org.countermatch.core.fit.solve.QuasiNewton;
import org.countermatch.core.fit.solve.Search;
import org.jspecify.annotations.Nullable;

/** Likelihood ratio tests of a fit: the model, each term, and the two pure scales that tau or theta lies between. */
public final class RatioTests {
    private record Question(Hypothesis hypothesis, @Nullable String term, Map<Integer, Double> restriction) {}

    /** Beyond this squared distance the quadratic is no guide. */
    private static final double NEAR = 4;

    private final Search search;
    private final Map<Integer, Double> fixed;
    private final Maximum peak;
    private final int rank;
    private final double[][] covariance;

    /** Where the covariance is not the inverse information, each ratio is scaled to it. */
    public RatioTests(Search search, Map<Integer, Double> fixed, Maximum peak, int rank, double[][] covariance) {
        this.covariance = covariance;
        this.search = search;
        this.fixed = fixed;
        this.peak = peak;
        this.rank = rank;
    }

    public List<LikelihoodRatio> all() {
        Map<Integer, Double> noEffect = new HashMap<>();
        Map<String, Map<Integer, Double>> byTerm = new LinkedHashMap<>();
        List<Question> scales = new ArrayList<>();
        for (int j = 0; j < search.parameters.size(); j++) {
            ModelParameter parameter = search.parameters.get(j);
            if (fixed.containsKey(j) || parameter.kind() == ModelParameter.Kind.BASELINE) {
                continue;
            }
            if (search.isShape(j)) {
                double additive = parameter.name().equals("tau") ? 0 : 1;
                scales.add(new Question(Hypothesis.ADDITIVE, parameter.name(), Map.of(j, additive)));
                scales.add(new Question(Hypothesis.MULTIPLICATIVE, parameter.name(), Map.of(j, 1 - additive)));
            } else {
                noEffect.put(j, 0.0);
                byTerm.computeIfAbsent(parameter.term(), term -> new HashMap<>())
                        .put(j, 0.0);
            }
        }
        List<Question> questions = new ArrayList<>(List.of(new Question(Hypothesis.NO_EFFECT, null, noEffect)));
        byTerm.forEach((term, zeros) -> questions.add(new Question(Hypothesis.NO_EFFECT, term, zeros)));
        questions.addAll(scales);
        return Parallel.range(questions.size(), search.objective.model.work())
                .mapToObj(k -> test(questions.get(k)))
                .flatMap(Optional::stream)
                .toList();
    }

    /** The degrees of freedom are the parameters lost, so tau counts when dropping a term leaves it meaningless. */
    private Optional<LikelihoodRatio> test(Question question) {
        double highest = quickly(question.restriction());
        if (!Double.isNaN(highest)) {
            return Optional.of(ratio(question, highest, question.restriction().size()));
        }
        Map<Integer, Double> held = new HashMap<>(fixed);
        held.putAll(question.restriction());
        Identification identification;
        try {
            identification = search.identify(held);
        } catch (UnfitModelException noSuchModel) {
            return Optional.empty();
        }
        int df = rank - identification.free().size();
        Map<Integer, Double> all = search.holding(held, identification);
        Maximum restricted = df <= 0
                ? null
                : search.objective.model.logLinear() && peak.regular()
                        ? search.from(projected(all), all, true)
                        : Search.better(search.afresh(all, true), search.from(peak.point().theta, all, true));
        if (restricted == null || !restricted.settled()) {
            return Optional.empty();
        }
        return Optional.of(ratio(question, restricted.logLikelihood(), df));
    }

    private LikelihoodRatio ratio(Question question, double restricted, int df) {
        double chiSquare =
                Math.max(0, 2 * (peak.logLikelihood() - restricted)) * peak.scaling(question.restriction(), covariance);
        return new LikelihoodRatio(question.hypothesis(), question.term(), chiSquare, df, ChiSquare.p(chiSquare, df));
    }

    /**
     * The maximum under a restriction, from the peak's own quadratic. NaN unless the likelihood is concave or costly, and the restriction neither frees a
     * collinear column nor changes what is separated.
     */
    private double quickly(Map<Integer, Double> restriction) {
        RiskModel model = search.objective.model;
        if (!(model.logLinear()
                        || (search.isPlainAndCostly()
                                && peak.regular()
                                && restriction.keySet().stream().noneMatch(model::isModified)))
                || !peak.peaked()
                || !peak.curvature().positiveDefinite
                || restriction.isEmpty()
                || rank + fixed.size() < search.parameters.size()
                || !Collections.disjoint(restriction.keySet(), peak.unbounded())) {
            return Double.NaN;
        }
        double[][] inverse = Matrices.copy(peak.curvature().inverse);
        double[] theta = peak.point().theta.clone();
        restriction.forEach((j, value) -> {
            double[] ridge = inverse[j].clone();
            Matrices.add(theta, (value - theta[j]) / ridge[j], ridge);
            theta[j] = value;
            for (int a = 0; a < ridge.length; a++) {
                Matrices.add(inverse[a], -ridge[a] / ridge[j], ridge);
                inverse[a][j] = 0;
            }
            Arrays.fill(inverse[j], 0);
        });
        Objective objective = new Objective(search.objective.model, peak.point().likelihood);
        Objective.Slope start = objective.slope(theta);
        return start == null ? Double.NaN : new QuasiNewton(objective, start, inverse).highest();
    }

    /** Where the quadratic through the peak is highest under the restriction. */
    private double[] projected(Map<Integer, Double> held) {
        double[] theta = peak.point().theta;
        double[][] information = peak.point().information;
        double[] move = new double[theta.length];
        held.forEach((j, value) -> move[j] = value - theta[j]);
        Curvature rest = new Curvature(
                information,
                IntStream.range(0, theta.length)
                        .filter(j -> !held.containsKey(j))
                        .toArray());
        double[] start = Matrices.along(theta, -1, Matrices.times(rest.inverse, Matrices.times(information, move)));
        return rest.positiveDefinite && Matrices.dot(move, move) < NEAR ? start : theta;
    }
}
