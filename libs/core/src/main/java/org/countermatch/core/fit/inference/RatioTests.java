package org.countermatch.core.fit.inference;

import java.util.ArrayList;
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
import org.countermatch.core.fit.solve.Maximum;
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
        return Parallel.range(questions.size(), search.objective.model.rows)
                .mapToObj(k -> test(questions.get(k)))
                .flatMap(Optional::stream)
                .toList();
    }

    /** The degrees of freedom are the parameters lost, so tau counts when dropping a term leaves it meaningless. */
    private Optional<LikelihoodRatio> test(Question question) {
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
        double chiSquare = Math.max(0, 2 * (peak.logLikelihood() - restricted.logLikelihood()))
                * peak.scaling(question.restriction(), covariance);
        return Optional.of(
                new LikelihoodRatio(question.hypothesis(), question.term(), chiSquare, df, ChiSquare.p(chiSquare, df)));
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
