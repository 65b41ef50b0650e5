package org.countermatch.core.fit.estimator;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.countermatch.core.fit.Coefficient;
import org.countermatch.core.fit.Details;
import org.countermatch.core.fit.UnfitModelException;
import org.countermatch.core.fit.algebra.Matrices;
import org.countermatch.core.fit.data.Observations;
import org.countermatch.core.fit.likelihood.CaseScore;
import org.countermatch.core.fit.likelihood.RiskModel;
import org.countermatch.core.fit.matrix.ModelMatrix;
import org.countermatch.core.fit.matrix.Rows;
import org.countermatch.core.fit.solve.Maximum;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.variable.Variable;

/**
 * The share of cases that an exposure accounts for: 1 − the mean over the cases of ρ, their risk without it over their risk with it (Bruzzi and others
 * 1985). The variance is by the delta method, with that of the cases' own exposures and its covariance with the coefficients. The bounds are from the
 * normal approximation to the log of that mean.
 */
final class AttributableFractions {
    private final Observations data;
    private final ModelMatrix matrix;
    private final Maximum peak;
    private final double[][] covariance;

    AttributableFractions(Observations data, ModelMatrix matrix, Maximum peak, double[][] covariance) {
        this.data = data;
        this.matrix = matrix;
        this.peak = peak;
        this.covariance = covariance;
    }

    List<Details.Attributable> of(Model model, Consumer<String> warn) {
        List<Details.Attributable> all = new ArrayList<>();
        model.summaries().attributable().forEach((name, unexposed) -> {
            try {
                all.add(of(name, unexposed));
            } catch (UnfitModelException e) {
                warn.accept("The attributable fraction " + name + " cannot be given: "
                        + String.valueOf(e.getMessage()).replaceFirst("\\.$", "") + ".");
            }
        });
        return all;
    }

    private Details.Attributable of(String name, Map<Variable, Object> unexposed) {
        double[] theta = peak.point().theta;
        RiskModel.Risks risks = requireNonNull(matrix.risks(matrix.cells()).risks(theta));
        List<CaseScore> cases = data.cases(peak.point().likelihood, risks);
        Rows rows = data.rows().some(cases.stream().mapToInt(CaseScore::row).toArray());
        RiskModel.Risks without =
                matrix.risks(matrix.cells(rows.with(unexposed))).risks(theta);
        if (without == null) {
            throw new UnfitModelException("at those values, some case's risk is not positive");
        }
        double total = cases.stream().mapToDouble(CaseScore::weight).sum();
        double[] shares =
                cases.stream().mapToDouble(each -> each.weight() / total).toArray();
        double[] ratios = new double[shares.length];
        Arrays.setAll(
                ratios, i -> Math.exp(without.log[i] - risks.log[cases.get(i).row()]));
        double mean = Matrices.dot(shares, ratios);
        double variance = 0;
        double[] gradient = new double[theta.length];
        double[] withScore = new double[theta.length];
        for (int i = 0; i < shares.length; i++) {
            double part = shares[i] * (ratios[i] - mean);
            variance += part * part;
            Matrices.add(withScore, part, cases.get(i).score());
            Matrices.add(
                    gradient,
                    shares[i] * ratios[i],
                    Matrices.along(
                            without.slopesOf(i), -1, risks.slopesOf(cases.get(i).row())));
        }
        variance += Matrices.dot(gradient, Matrices.times(covariance, gradient))
                + 2 * Matrices.dot(gradient, Matrices.times(peak.curvature().inverse, withScore));
        if (!(variance >= 0 && Double.isFinite(variance))) {
            throw new UnfitModelException("there are too few cases for its variance");
        }
        return Details.Attributable.of(name, Math.log(mean), Math.sqrt(variance) / mean, Coefficient.Z);
    }
}
