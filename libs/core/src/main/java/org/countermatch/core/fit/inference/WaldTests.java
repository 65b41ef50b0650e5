package org.countermatch.core.fit.inference;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.ModelParameter;
import org.countermatch.core.fit.algebra.ChiSquare;
import org.countermatch.core.fit.algebra.Curvature;
import org.countermatch.core.fit.algebra.Identification;
import org.countermatch.core.fit.algebra.Matrices;
import org.jspecify.annotations.Nullable;

/** Wald tests of no effect: of the model, and of each term. */
public final class WaldTests {
    private WaldTests() {}

    public static List<Estimate.LikelihoodRatio> of(
            List<ModelParameter> parameters, Set<Integer> fixed, double[] theta, double[][] covariance) {
        List<Integer> all = IntStream.range(0, parameters.size())
                .filter(j -> !fixed.contains(j) && parameters.get(j).kind() != ModelParameter.Kind.SHAPE)
                .boxed()
                .toList();
        List<Estimate.LikelihoodRatio> tests = new ArrayList<>();
        add(tests, null, all, theta, covariance);
        all.stream()
                .collect(Collectors.groupingBy(j -> parameters.get(j).term(), LinkedHashMap::new, Collectors.toList()))
                .forEach((term, own) -> add(tests, term, own, theta, covariance));
        return tests;
    }

    private static void add(
            List<Estimate.LikelihoodRatio> tests,
            @Nullable String term,
            List<Integer> tested,
            double[] theta,
            double[][] covariance) {
        Curvature precision = new Curvature(covariance, Identification.indices(tested));
        if (!tested.isEmpty() && precision.positiveDefinite) {
            double chiSquare = Matrices.dot(theta, Matrices.times(precision.inverse, theta));
            tests.add(new Estimate.LikelihoodRatio(
                    Estimate.Hypothesis.NO_EFFECT,
                    term,
                    chiSquare,
                    tested.size(),
                    ChiSquare.p(chiSquare, tested.size())));
        }
    }
}
