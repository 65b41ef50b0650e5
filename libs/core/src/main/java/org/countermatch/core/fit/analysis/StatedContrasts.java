package org.countermatch.core.fit.analysis;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.countermatch.core.Words;
import org.countermatch.core.fit.Coefficient;
import org.countermatch.core.fit.Details;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.UnfitModelException;
import org.countermatch.core.fit.algebra.ChiSquare;
import org.countermatch.core.fit.matrix.Regressor;
import org.countermatch.core.study.model.Summaries;
import org.countermatch.core.study.model.Term;

/** The ratios that a model asks for by name, each of a sum of coefficients, with Wald bounds. */
final class StatedContrasts {
    private StatedContrasts() {}

    static List<Details.Contrast> of(FittedModel fitted, Consumer<String> advise) {
        List<Details.Contrast> found = new ArrayList<>();
        fitted.model().summaries().contrasts().forEach((name, sum) -> {
            try {
                found.add(of(fitted, name, sum));
            } catch (UnfitModelException e) {
                advise.accept("The contrast " + name + " cannot be given: " + e.getMessage() + ".");
            }
        });
        return found;
    }

    private static Details.Contrast of(FittedModel fitted, String name, Summaries.Sum stated) {
        if (fitted.estimate().status() != Estimate.Status.CONVERGED) {
            throw new UnfitModelException("the fit is not regular");
        }
        List<String> names =
                fitted.estimate().coefficients().stream().map(Coefficient::name).toList();
        List<String> references = fitted.model().formula().stream()
                .filter(term -> term.factors().stream().anyMatch(Term.Factor::grouped)
                        && term.factors().size() == 1)
                .map(term ->
                        new Regressor(term, fitted.levels(term.factors().get(0)).subList(0, 1)).name())
                .toList();
        Map<String, Double> sum = new LinkedHashMap<>();
        stated.weights().forEach((written, weight) -> {
            String coefficient = among(names, written).orElse(null);
            if (coefficient != null) {
                sum.merge(coefficient, weight, Double::sum);
            } else if (among(references, written).isEmpty()) {
                throw new UnfitModelException(
                        "it names " + written + ", but the coefficients are " + Words.list(names));
            }
        });
        double log = fitted.value(sum);
        double se = Math.sqrt(Math.max(0, fitted.covariance(sum, sum)));
        if (!Double.isFinite(Math.exp(log + Coefficient.Z * se))) {
            throw new UnfitModelException("it is too large");
        }
        return new Details.Contrast(
                Details.Contrast.Kind.STATED,
                name,
                stated.text(),
                "",
                "",
                Math.exp(log),
                Math.exp(log - Coefficient.Z * se),
                Math.exp(log + Coefficient.Z * se),
                se == 0 ? null : Double.valueOf(ChiSquare.p(log * log / (se * se), 1)));
    }

    /** As it is written, or else with other spaces. */
    private static Optional<String> among(List<String> names, String written) {
        return names.contains(written)
                ? Optional.of(written)
                : names.stream()
                        .filter(name -> name.replace(" ", "").equals(written.replace(" ", "")))
                        .findFirst();
    }
}
