package org.countermatch.core.fit.imputation;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.countermatch.core.fit.UnfitModelException;
import org.countermatch.core.fit.algebra.Matrices;
import org.countermatch.core.fit.matrix.ModelMatrix;
import org.countermatch.core.fit.matrix.Rows;
import org.countermatch.core.study.model.Estimation;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.model.Term;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/**
 * Imputes one variable from the model's others, those of the design, the person's events and their cumulative hazard (White and Royston 2009). Each
 * value's chance is also multiplied by the likelihood that the model gives the person's follow-up with it, which makes the draws compatible with
 * splines and interactions (Bartlett and others 2015).
 */
final class Equation {
    private static final int FEWEST_SEEN = 10;

    /** A variable of the design with more levels predicts little, and costs much. */
    private static final int MOST_LEVELS_OF_DESIGN = 30;

    private static final int MOST_PARAMETERS = 600;

    /** Of a person's expected number of events. A greater one would overflow, and rules the value out as surely. */
    private static final double LARGEST_LOG = 5;

    final Variable variable;
    final int[] missing;

    private final ImputedPeople people;
    private final ValueBins bins;
    private final int[] seen;
    private final int[] binOf;
    private final Model predict;

    /** Standardised, and the same in every round. */
    private final List<double[]> ofFollowUp;

    /** Made in the first round, when every variable has values. */
    private @Nullable ModelMatrix predictors;

    private @Nullable BinChances regression;

    Equation(Variable variable, Model model, ImputedPeople people) {
        this.variable = variable;
        this.people = people;
        seen = IntStream.range(0, people.size())
                .filter(person -> people.given(person, variable) != null)
                .toArray();
        missing = IntStream.range(0, people.size())
                .filter(person -> people.given(person, variable) == null)
                .toArray();
        List<Object> values = Arrays.stream(seen)
                .mapToObj(person -> requireNonNull(people.given(person, variable)))
                .toList();
        long distinct = values.stream().distinct().count();
        if (seen.length < FEWEST_SEEN || distinct < 2) {
            throw new UnfitModelException(variable.name() + " cannot be imputed: that takes at least " + FEWEST_SEEN
                    + " people who have it, and who differ in it.");
        }
        if (variable.asCategory().isPresent() && distinct > ValueBins.MOST_LEVELS) {
            throw new UnfitModelException(variable.name() + " cannot be imputed, since it has more than "
                    + ValueBins.MOST_LEVELS + " levels. Merge some.");
        }
        bins = new ValueBins(values);
        binOf = values.stream().mapToInt(bins::of).toArray();
        predict = Model.plain(variable.name(), terms(model), Estimation.DEFAULT);
        ofFollowUp = Stream.of(people.cases, people.otherEvents, people.hazards(new double[people.size()]))
                .filter(column -> DoubleStream.of(column).distinct().limit(2).count() > 1)
                .map(StatUtils::normalize)
                .toList();
    }

    /** Gives each missing value that of someone else, to start from. */
    void start(IntFunction<SplittableRandom> randomOf) {
        for (int person : missing) {
            SplittableRandom random = randomOf.apply(person);
            people.set(person, variable, bins.draw(binOf[random.nextInt(binOf.length)], random));
        }
    }

    /**
     * Draws each missing value anew.
     *
     * @param theta the model's coefficients, on the scale of its matrix
     */
    void redraw(ModelMatrix matrix, double[] theta, SplittableRandom shared, IntFunction<SplittableRandom> randomOf) {
        double[][] w = predictors();
        double[][] offsets = offsets(matrix, theta);
        if (regression == null) {
            if (bins.scores[0].length * w[0].length > MOST_PARAMETERS) {
                throw new UnfitModelException(
                        variable.name() + " cannot be imputed, since its levels and predictors make more than "
                                + MOST_PARAMETERS + " coefficients. Merge levels.");
            }
            int[] counts = new int[bins.size()];
            IntStream.of(binOf).forEach(bin -> counts[bin]++);
            regression = new BinChances(bins.scores, w[0].length, counts);
        }
        double[] parameters = regression.draw(w, offsets, seen, binOf, shared);
        double[] chances = new double[bins.size()];
        for (int person : missing) {
            regression.chances(parameters, w[person], offsets[person], chances);
            SplittableRandom random = randomOf.apply(person);
            int bin = 0;
            for (double left = random.nextDouble() - chances[0];
                    left > 0 && bin + 1 < chances.length;
                    left -= chances[bin]) {
                bin++;
            }
            people.set(person, variable, bins.draw(bin, random));
        }
    }

    /** The model's terms that do not read the variable, and a plain one for each other variable that those leave out. */
    private List<Term> terms(Model model) {
        List<Term> others = model.terms().stream()
                .filter(term -> !term.sources().contains(variable))
                .toList();
        Stream<Variable> ofDesign = people.ofDesign.stream()
                .filter(each -> each.asCategory().isEmpty()
                        || Arrays.stream(people.levels(each)).distinct().count() <= MOST_LEVELS_OF_DESIGN);
        return Stream.concat(
                        others.stream(),
                        Stream.concat(
                                        model.needed().stream()
                                                .filter(each -> model.terms().stream()
                                                        .anyMatch(term ->
                                                                term.sources().contains(each))),
                                        ofDesign)
                                .distinct()
                                .filter(each -> !each.equals(variable)
                                        && others.stream()
                                                .noneMatch(term -> term.inputs().equals(List.of(each))))
                                .map(each -> new Term(List.of(new Term.Factor(each, false)))))
                .toList();
    }

    /** By person. */
    private double[][] predictors() {
        ModelMatrix matrix = predictors == null ? ModelMatrix.besideIntercept(predict, people) : predictors;
        predictors = matrix;
        double[][] columns = Stream.concat(
                        IntStream.range(0, matrix.parameters.size()).mapToObj(j -> matrix.column(j, people)),
                        ofFollowUp.stream())
                .toArray(double[][]::new);
        double[][] rows = new double[people.size()][columns.length];
        for (int j = 0; j < columns.length; j++) {
            for (int person = 0; person < rows.length; person++) {
                rows[person][j] = columns[j][person];
            }
        }
        return rows;
    }

    /** By person and bin, δ η − Λ exp(η). A value with which some term cannot be computed is ruled out. */
    private double[][] offsets(ModelMatrix matrix, double[] theta) {
        double[] rest = new double[people.size()];
        double[] own = new double[people.size()];
        for (int j = 0; j < theta.length; j++) {
            Matrices.add(matrix.reads(j, variable) ? own : rest, theta[j], matrix.column(j, people));
        }
        double[] hazards = people.hazards(Matrices.along(rest, 1, own));
        double[][] offsets = new double[people.size()][bins.size()];
        for (int bin = 0; bin < bins.size(); bin++) {
            Rows rows = people.with(Map.of(variable, bins.typical.get(bin)));
            double[] logs = rest.clone();
            for (int j = 0; j < theta.length; j++) {
                if (matrix.reads(j, variable)) {
                    Matrices.add(logs, theta[j], matrix.column(j, rows));
                }
            }
            for (int person = 0; person < logs.length; person++) {
                double expected = Math.min(Math.exp(LARGEST_LOG), hazards[person] * Math.exp(logs[person]));
                offsets[person][bin] = Double.isFinite(logs[person])
                        ? people.cases[person] * logs[person] - expected
                        : -Double.MAX_VALUE;
            }
        }
        return offsets;
    }
}
