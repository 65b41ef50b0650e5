package org.countermatch.core.fit.estimator;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.ValueColumn;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.UnfitModelException;
import org.countermatch.core.fit.algebra.Curvature;
import org.countermatch.core.fit.algebra.Matrices;
import org.countermatch.core.fit.data.CohortRows;
import org.countermatch.core.fit.data.Respondents;
import org.countermatch.core.fit.matrix.ModelMatrix;
import org.countermatch.core.fit.matrix.Rows;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.model.Estimation;
import org.countermatch.core.study.model.Estimator;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.model.Term;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/** Everyone who is at risk and has the variables that are not measured, with a prediction of the one that is. People are numbered in the order of their ids. */
public final class PredictedCohort {
    /** On standardised predictors. It keeps a coefficient finite where a predictor is never wrong, or is collinear with others. */
    static final double RIDGE = 1e-6;

    private static final int MOST_STEPS = 100;
    private static final int MOST_PARAMETERS = 300;

    public final CohortRows cohort;
    public final MeasuredScale scale;
    final ModelMatrix matrix;
    /** By person, their first row of the cohort's; and after the last, the number of rows. */
    final int[] starts;
    /** By person; NaN for someone who is not measured. */
    public final double[] values;
    /** By respondent, their number here, or −1. */
    public final int[] ofRespondent;

    /** The names of the terms that the prediction has beside those written. */
    public final List<String> addedToPredict;

    private final Cohort people;
    private final int[] rows;
    private final double[][] predictors;
    private final double[] cells;

    /** With {@code anyone}, a value counts whether or not its person is in the sample. */
    public PredictedCohort(
            Study study, Model model, Horizon horizon, Respondents respondents, Estimate start, boolean anyone) {
        Variable.Fixed measured = model.variables().stream()
                .filter(Variable::measured)
                .findFirst()
                .flatMap(Variable::asColumn)
                .orElseThrow();
        List<Term> written = requireNonNull(model.estimation().predict().get(measured.name()));
        List<Term> added = model.estimation().estimator() == Estimator.FULL_LIKELIHOOD
                ? lacking(written, model, study.design().scheme().by())
                : List.of();
        addedToPredict = added.stream().map(Term::name).toList();
        Model predict = Model.plain(
                measured.name(), Stream.concat(written.stream(), added.stream()).toList(), Estimation.DEFAULT);
        List<Variable> known = Stream.concat(model.variables().stream(), predict.variables().stream())
                .filter(variable -> !variable.measured() && !variable.changes())
                .distinct()
                .toList();
        people = respondents.inclusion.axis().people();
        cohort = new CohortRows(study, model, known, respondents.inclusion.axis(), people.rowsById(), horizon, false);
        int[] owners = cohort.spans.people();
        starts = IntStream.rangeClosed(0, owners.length)
                .filter(row -> row == 0 || row == owners.length || owners[row] != owners[row - 1])
                .toArray();
        rows = Arrays.stream(starts, 0, starts.length - 1)
                .map(row -> owners[row])
                .toArray();
        int[] numbers = new int[people.size()];
        Arrays.fill(numbers, -1);
        for (int person = 0; person < rows.length; person++) {
            numbers[rows[person]] = person;
            checkFixed(rows[person], known);
        }
        ofRespondent = Arrays.stream(respondents.rows).map(row -> numbers[row]).toArray();
        ValueColumn column = people.column(measured);
        int[] seen = (anyone
                        ? IntStream.range(0, rows.length).filter(person -> column.has(rows[person]))
                        : Arrays.stream(ofRespondent).filter(person -> person >= 0))
                .toArray();
        if (seen.length == 0) {
            throw new UnfitModelException("Nobody who is measured has all the variables of predict.");
        }
        scale = new MeasuredScale(
                measured,
                model,
                Arrays.stream(seen)
                        .mapToObj(person -> requireNonNull(people.value(rows[person], measured)))
                        .toList());
        values = new double[rows.length];
        Arrays.fill(values, Double.NaN);
        Arrays.stream(seen)
                .forEach(person -> values[person] = scale.number(requireNonNull(people.value(rows[person], measured))));
        // The values that are lent here settle only the columns' levels and scales.
        matrix = ModelMatrix.codedAs(
                start,
                model,
                scale.fill(
                        Rows.of(people, rows),
                        IntStream.range(0, rows.length)
                                .mapToDouble(person -> values[seen[person % seen.length]])
                                .toArray()));
        predictors = ModelMatrix.besideIntercept(predict, Rows.of(people, rows)).cells();
        cells = scale.cells(scan -> {
            int[] one = new int[scan.length];
            Arrays.fill(one, rows[0]);
            return dependentColumns(one, scan);
        });
        if (prediction().width() > MOST_PARAMETERS) {
            throw new UnfitModelException("predict has more than " + MOST_PARAMETERS
                    + " coefficients. Merge levels, or use fewer predictors.");
        }
    }

    /**
     * The full likelihood takes the measured variable as independent of whatever its prediction lacks. Of a covariate that is to
     * assume away confounding, and of the strata's variable, to take the sample for a simple one.
     */
    private static List<Term> lacking(List<Term> written, Model model, @Nullable Variable by) {
        if (by != null && by.changes()) {
            throw new UnfitModelException(
                    "The full likelihood needs " + by.name()
                            + " in predict, since the sample was drawn by it, but it changes with time. Use the calibrated estimator.");
        }
        List<Variable> present =
                written.stream().flatMap(term -> term.inputs().stream()).toList();
        return Stream.concat(
                        model.terms().stream().flatMap(term -> term.factors().stream()),
                        Stream.ofNullable(by)
                                .filter(variable -> !model.named().contains(variable))
                                .map(variable -> new Term.Factor(variable, false)))
                .filter(factor ->
                        factor.inputs().stream().noneMatch(Variable::measured) && !present.containsAll(factor.inputs()))
                .distinct()
                .map(factor -> new Term(List.of(factor)))
                .toList();
    }

    int size() {
        return rows.length;
    }

    Prediction prediction() {
        return scale.prediction(predictors.length + 1, cells);
    }

    /** A person's predictors, after a 1. */
    double[] predictors(int person, double @Nullable [] reuse) {
        double[] own = reuse != null ? reuse : new double[predictors.length + 1];
        own[0] = 1;
        for (int j = 0; j < predictors.length; j++) {
            own[j + 1] = predictors[j][person];
        }
        return own;
    }

    /** The parameters whose columns read the measured variable. */
    int[] dependent() {
        return IntStream.range(0, matrix.parameters.size())
                .filter(j -> matrix.reads(j, scale.variable))
                .toArray();
    }

    /** Their columns for the people from one on, with the measured variable at these numbers. */
    double[][] dependentColumns(int from, double[] numbers) {
        return dependentColumns(Arrays.copyOfRange(rows, from, from + numbers.length), numbers);
    }

    private double[][] dependentColumns(int[] ofCohort, double[] numbers) {
        Rows filled = scale.fill(Rows.of(people, ofCohort), numbers);
        return Arrays.stream(dependent())
                .mapToObj(j -> matrix.column(j, filled))
                .toArray(double[][]::new);
    }

    /** The prediction's parameters, fitted to the respondents with their weights. */
    public double[] fitPrediction(double[] weights) {
        Prediction prediction = prediction();
        int[] all = IntStream.range(0, prediction.width()).toArray();
        double[] parameters = new double[all.length];
        double[] gradient = new double[all.length];
        double[][] information = new double[all.length][all.length];
        double value = evaluate(prediction, parameters, weights, gradient, information);
        for (int steps = 0; steps < MOST_STEPS; steps++) {
            double[] step = Matrices.times(new Curvature(information, all).inverse, gradient);
            if (Matrices.dot(step, gradient) < 1e-10) {
                break;
            }
            double[] from = parameters;
            double before = value;
            for (double length = 1; length == 1 || (!(value >= before) && length > 1e-9); length /= 2) {
                parameters = Matrices.along(from, length, step);
                value = evaluate(prediction, parameters, weights, gradient, information);
            }
        }
        return parameters;
    }

    /** The weights are scaled to the number of respondents, so that the ridge means the same for any cohort. */
    private double evaluate(
            Prediction prediction, double[] parameters, double[] weights, double[] gradient, double[][] information) {
        for (int j = 0; j < gradient.length; j++) {
            gradient[j] = -RIDGE * parameters[j];
            Arrays.fill(information[j], 0);
            information[j][j] = RIDGE;
        }
        double value = -RIDGE * Matrices.dot(parameters, parameters) / 2;
        double mean = Arrays.stream(weights).average().orElse(1);
        double[] score = new double[gradient.length];
        for (int i = 0; i < weights.length; i++) {
            if (ofRespondent[i] >= 0) {
                double own = values[ofRespondent[i]];
                double weight = weights[i] / mean;
                prediction.given(parameters, 0, predictors(ofRespondent[i], null));
                value += weight * prediction.logDensity(own);
                prediction.score(own, score, 0);
                for (int j = 0; j < score.length; j++) {
                    gradient[j] += weight * score[j];
                }
                prediction.addInformation(new double[] {own}, new double[] {weight}, 1, information, 0);
            }
        }
        return value;
    }

    private void checkFixed(int row, List<Variable> known) {
        if (people.hasSpells(row)
                && people.spells(row).stream()
                                .map(spell -> known.stream()
                                        .map(variable -> spell.values().get(variable.name()))
                                        .toList())
                                .distinct()
                                .count()
                        > 1) {
            throw new UnfitModelException(
                    "Some people's values change between their start-stop rows, which this estimator does not take; weighted does.");
        }
    }
}
