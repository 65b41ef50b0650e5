package org.countermatch.core.fit.matrix;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.countermatch.core.Parallel;
import org.countermatch.core.Words;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.ModelParameter;
import org.countermatch.core.fit.UnfitModelException;
import org.countermatch.core.fit.algebra.Matrices;
import org.countermatch.core.fit.likelihood.Likelihood;
import org.countermatch.core.fit.likelihood.RiskModel;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.model.ModelPart;
import org.countermatch.core.study.model.Term;
import org.countermatch.core.study.variable.Derived;
import org.countermatch.core.study.variable.Variable;

/**
 * A model's columns on a table of values. Each is scaled to a root mean square of one, and the log-linear ones are
 * centred, which changes only the baseline. So a covariate of size 1e6 or 1e-6 is as easy as any other.
 */
public final class ModelMatrix {

    public final List<ModelParameter> parameters = new ArrayList<>();
    public final List<String> warnings = new ArrayList<>();

    /** By factor, its levels or the names of its columns. A plain number has none. */
    public final Map<Term.Factor, List<String>> levels = new HashMap<>();

    private final List<Regressor> regressors = new ArrayList<>();
    private final List<Integer> arguments = new ArrayList<>();
    private final List<ModelPart> parts = new ArrayList<>();
    private final Model.Combine combine;
    /** Centring would change what a baseline odds means. */
    private final boolean centred;

    private final double[] centres;
    private final double[][] cells;

    /** With every column of R's coding. */
    public ModelMatrix(Model model, Rows rows) {
        this(model, rows, name -> false);
    }

    /** @param omitted by its coefficient's name, whether a column at a reference level is left out */
    private ModelMatrix(Model model, Rows rows, Predicate<String> omitted) {
        levels.putAll(new FactorLevels(warnings).of(model, rows));
        TermColumns coding = new TermColumns(model, levels);
        add(coding, model.formula(), ModelPart.FORMULA, -1, omitted);
        for (int k = 0; k < model.excess().size(); k++) {
            add(coding, model.excess().get(k).terms(), ModelPart.EXCESS, k, omitted);
            add(coding, model.excess().get(k).modifiers(), ModelPart.MODIFIER, k, omitted);
        }
        combine = model.combine();
        Regressor.checkCount(regressors.size());
        centred = !model.commonBaseline();
        if (model.commonBaseline()) {
            arguments.add(-1);
        }
        boolean shaped = model.combine() == Model.Combine.LAND || model.combine() == Model.Combine.MIXTURE;
        if (shaped) {
            arguments.add(model.excess().size());
        }
        cells = raw(rows);
        centres = new double[arguments.size()];
        parameters.addAll(Parallel.range(regressors.size(), rows.size())
                .mapToObj(j -> standardise(j, rows.size()))
                .toList());
        if (model.commonBaseline()) {
            parameters.add(new ModelParameter(Model.BASELINE, Model.BASELINE, ModelParameter.Kind.BASELINE, 1));
        }
        if (shaped) {
            String name = model.combine() == Model.Combine.LAND ? "theta" : "tau";
            parameters.add(new ModelParameter(name, name, ModelParameter.Kind.SHAPE, 1));
        }
        rescale(cells);
    }

    /** For a fit to some observations, without the columns that are {@linkplain Redundancy redundant} in them. */
    public static ModelMatrix of(Model model, Rows rows, int sets, Supplier<Likelihood> likelihood) {
        return reduced(
                model,
                rows,
                sets,
                columns -> likelihood
                        .get()
                        .score(new RiskModel.Risks(new double[columns[0].length], columns, columns.length))
                        .variance);
    }

    /** For a regression with an intercept. */
    public static ModelMatrix besideIntercept(Model model, Rows rows) {
        return reduced(
                model,
                rows,
                rows.size(),
                columns -> Arrays.stream(columns)
                        .map(column -> Matrices.times(columns, column))
                        .toArray(double[][]::new));
    }

    /** With the coding that an earlier fit of the model had. */
    public static ModelMatrix codedAs(Estimate earlier, Model model, Rows rows) {
        return new ModelMatrix(
                model,
                rows,
                name -> earlier.coefficients().stream()
                        .noneMatch(each -> each.name().equals(name)));
    }

    /** The formula and the excess terms are judged apart, since a variable can have a place in both. */
    private static ModelMatrix reduced(Model model, Rows rows, int sets, UnaryOperator<double[][]> variance) {
        ModelMatrix whole = new ModelMatrix(model, rows);
        Set<String> redundant = new HashSet<>();
        for (ModelParameter.Kind kind : List.of(ModelParameter.Kind.LOG_LINEAR, ModelParameter.Kind.EXCESS)) {
            int[] part = IntStream.range(0, whole.parameters.size())
                    .filter(j -> whole.parameters.get(j).kind() == kind
                            || whole.parameters.get(j).kind() == ModelParameter.Kind.BASELINE)
                    .toArray();
            int[] references = IntStream.of(part).map(whole::references).toArray();
            if (IntStream.of(references).anyMatch(count -> count > 0)) {
                double[][] columns =
                        IntStream.of(part).mapToObj(j -> whole.cells[j]).toArray(double[][]::new);
                Redundancy.of(references, variance.apply(columns), sets).stream()
                        .filter(k -> !whole.lacksReference(part[k], rows))
                        .forEach(
                                k -> redundant.add(whole.parameters.get(part[k]).name()));
            }
        }
        redundant.removeAll(model.fixed().keySet());
        return redundant.isEmpty() ? whole : new ModelMatrix(model, rows, redundant::contains);
    }

    private int references(int parameter) {
        return parameter < regressors.size() ? regressors.get(parameter).references(levels) : 0;
    }

    /** Whether nobody is in the reference cell of a column's term. No other cell may then take its place in silence. */
    private boolean lacksReference(int parameter, Rows rows) {
        Term term = regressors.get(parameter).term();
        return regressors.stream()
                .filter(each -> each.term().equals(term)
                        && each.references(levels) == term.factors().size())
                .anyMatch(each -> Arrays.stream(each.on(rows)).allMatch(value -> value == 0));
    }

    /** A column for each parameter. That of a baseline or a shape parameter is all ones. */
    public double[][] cells() {
        return cells;
    }

    /** The model's columns on other rows than it was made from. */
    public double[][] cells(Rows rows) {
        FactorLevels.checkKnown(levels, rows);
        return rescale(raw(rows));
    }

    /** Whether a parameter's column depends on a variable. */
    public boolean reads(int parameter, Variable variable) {
        return parameter < regressors.size()
                && regressors.get(parameter).term().sources().contains(variable);
    }

    /** Whether a parameter's term has such a factor. */
    public boolean has(int parameter, Predicate<Term.Factor> kind) {
        return parameter < regressors.size()
                && regressors.get(parameter).term().factors().stream().anyMatch(kind);
    }

    /** The model's relative risk on some columns. Any beyond its own are log-linear. */
    public RiskModel risks(double[][] columns) {
        int[] feeds = new int[columns.length];
        boolean[] modifies = new boolean[columns.length];
        for (int j = 0; j < columns.length; j++) {
            feeds[j] = j < arguments.size() ? arguments.get(j) : -1;
            modifies[j] = j < parts.size() && parts.get(j) == ModelPart.MODIFIER;
        }
        return new RiskModel(combine, feeds, modifies, columns);
    }

    /** One of the columns for other rows, whose levels have to be known. */
    public double[] column(int parameter, Rows rows) {
        double[] column = regressors.get(parameter).on(rows);
        double scale = parameters.get(parameter).scale();
        for (int i = 0; i < column.length; i++) {
            column[i] = (column[i] - centres[parameter]) / scale;
        }
        return column;
    }

    /** Given coefficients, by parameter and on the search's scale. */
    public Map<Integer, Double> scaled(Map<String, Double> fixed) {
        List<String> names = parameters.stream().map(ModelParameter::name).toList();
        Map<Integer, Double> scaled = new HashMap<>();
        fixed.forEach((name, value) -> {
            int j = names.indexOf(name);
            if (j < 0) {
                throw new UnfitModelException(
                        "\"fixed\" names " + name + ", but the coefficients are " + Words.list(names) + ".");
            }
            scaled.put(j, value * parameters.get(j).scale());
        });
        return scaled;
    }

    /** Another fit's coefficients on the search's scale, with zero for those that it lacks. */
    public double[] scaled(Estimate estimate) {
        return parameters.stream()
                .mapToDouble(parameter -> estimate.coefficients().stream()
                                .filter(each -> each.name().equals(parameter.name()))
                                .mapToDouble(each -> Objects.requireNonNullElse(each.estimate(), 0.0))
                                .sum()
                        * parameter.scale())
                .toArray();
    }

    /** The covariance of the coefficients, from one that starts with that of the parameters. */
    public List<List<Double>> unscaled(double[][] covariance) {
        return IntStream.range(0, parameters.size())
                .mapToObj(a -> IntStream.range(0, parameters.size())
                        .mapToObj(b -> covariance[a][b]
                                / (parameters.get(a).scale() * parameters.get(b).scale()))
                        .toList())
                .toList();
    }

    /** The row of someone at the reference levels, with every other column zero. */
    public double[][] baselineCells() {
        double[][] row = new double[arguments.size()][];
        Arrays.setAll(row, j -> new double[] {
            j < regressors.size() && references(j) < regressors.get(j).levels().size() ? 0 : 1
        });
        return rescale(row);
    }

    private void add(TermColumns coding, List<Term> formula, ModelPart part, int argument, Predicate<String> omitted) {
        for (Regressor regressor : coding.of(formula, part)) {
            if (regressor.references(levels) == 0 || !omitted.test(regressor.name(part))) {
                parts.add(part);
                regressors.add(regressor);
                arguments.add(argument);
            }
        }
    }

    private double[][] raw(Rows rows) {
        double[][] values = Parallel.range(arguments.size(), rows.size())
                .mapToObj(j -> j < regressors.size() ? regressors.get(j).on(rows) : Matrices.ones(rows.size()))
                .toArray(double[][]::new);
        for (int j = 0; j < values.length; j++) {
            long unusable = 0;
            for (double value : values[j]) {
                unusable += Math.abs(value) < 1e150 ? 0 : 1;
            }
            if (unusable > 0) {
                Term term = regressors.get(j).term();
                throw new UnfitModelException(term.name() + " cannot be computed for "
                        + Words.count(unusable, "member", "members")
                        + (term.factors().stream()
                                        .anyMatch(factor ->
                                                factor.transform() != null || factor.variable() instanceof Derived)
                                ? FactorLevels.NO_VALUE
                                : term.factors().stream().anyMatch(Term.Factor::log)
                                        ? ": the log needs values above zero. Model the variable itself, or add a constant to it."
                                        : ": the values are too large. Use another unit."));
            }
        }
        return values;
    }

    private ModelParameter standardise(int column, int rows) {
        boolean logLinear = arguments.get(column) < 0;
        // Summing differences from the first value makes a constant column centre to exactly zero.
        double first = cells[column][0];
        double sum = 0;
        for (int i = 0; i < rows; i++) {
            sum += cells[column][i] - first;
        }
        centres[column] = logLinear && centred ? first + sum / rows : 0;
        // A modifier is not centred, since that would change what its excess means, but its unit is its spread.
        double middle = parts.get(column) == ModelPart.MODIFIER ? first + sum / rows : centres[column];
        double squares = 0;
        for (int i = 0; i < rows; i++) {
            double deviation = cells[column][i] - middle;
            squares += deviation * deviation / rows;
        }
        Regressor regressor = regressors.get(column);
        double scale = squares > 0 ? Math.sqrt(squares) : 1;
        ModelPart part = parts.get(column);
        return new ModelParameter(
                regressor.name(part),
                part.named(regressor.term().name()),
                switch (part) {
                    case FORMULA -> ModelParameter.Kind.LOG_LINEAR;
                    case EXCESS -> ModelParameter.Kind.EXCESS;
                    case MODIFIER -> ModelParameter.Kind.MODIFIER;
                },
                scale);
    }

    private double[][] rescale(double[][] values) {
        Parallel.range(values.length, values[0].length).forEach(j -> {
            double[] column = values[j];
            double centre = centres[j];
            double scale = parameters.get(j).scale();
            for (int i = 0; i < column.length; i++) {
                column[i] = (column[i] - centre) / scale;
            }
        });
        return values;
    }
}
