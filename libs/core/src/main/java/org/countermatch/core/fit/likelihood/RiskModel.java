package org.countermatch.core.fit.likelihood;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.countermatch.core.fit.algebra.Matrices;
import org.countermatch.core.study.model.Model;
import org.jspecify.annotations.Nullable;

/** The log relative risk η of each row of a model matrix: the log-linear terms plus the log of the combination. */
public final class RiskModel {
    /** Beyond this, on columns of unit size, rounding errors in η could pass for a higher likelihood. */
    private static final double LARGEST_LOG_LINEAR = 1e9;

    private final Combination combination;

    /** Whether the excess terms multiply, so that each can be worked out alone, a column at a time. */
    private final boolean apart;

    private final int[] argumentOf;
    private final int arguments;

    /** By parameter, whether it scales its argument by exp(γ z), and does not add to it. A term's modifiers come after its other parameters. */
    private final boolean[] modifies;

    private final double[][] cells;
    private final int width;
    private volatile double @Nullable [] largest;
    public final int rows;

    /** @param argumentOf by parameter, which argument of the combination it feeds; −1 for a log-linear parameter */
    public RiskModel(Model.Combine combine, int[] argumentOf, boolean[] modifies, double[][] cells) {
        this.modifies = modifies;
        this.argumentOf = argumentOf;
        this.cells = cells;
        arguments = Arrays.stream(argumentOf).max().orElse(-1) + 1;
        combination = Combination.of(combine);
        apart = combine == Model.Combine.MULTIPLICATIVE || arguments <= 1;
        width = argumentOf.length;
        rows = cells[0].length;
    }

    /** η for each row, and a column of its derivatives by each parameter. */
    public static final class Risks {
        public final double[] log;
        public final double[][] slopes;
        public final int width;
        /** The smallest of the quantities that have to stay positive. */
        double slack = Double.POSITIVE_INFINITY;

        /** What they were worked out from, for a likelihood that has more rows than these. */
        @Nullable
        RiskModel model;

        double[] theta = {};

        public Risks(double[] log, double[][] slopes, int width) {
            this.log = log;
            this.slopes = slopes;
            this.width = width;
        }

        /** For a likelihood's value and residuals alone. */
        Risks withoutSlopes() {
            Risks brief = new Risks(log, new double[0][], 0);
            brief.model = model;
            brief.theta = theta;
            return brief;
        }

        public double[] slopesOf(int row) {
            double[] own = new double[width];
            Arrays.setAll(own, j -> slopes[j][row]);
            return own;
        }
    }

    /** About what a gradient costs, in rows of a few columns. */
    public int work() {
        return (int) Math.min(Integer.MAX_VALUE, (long) rows * (1 + width / 8));
    }

    public boolean logLinear() {
        return arguments == 0;
    }

    public boolean logLinear(int parameter) {
        return argumentOf[parameter] < 0;
    }

    /** Whether it is a coefficient of an excess term that has modifiers. */
    public boolean isModified(int parameter) {
        return !modifies[parameter]
                && IntStream.range(0, width).anyMatch(j -> modifies[j] && argumentOf[j] == argumentOf[parameter]);
    }

    public double[] column(int parameter) {
        return cells[parameter];
    }

    /** The size of a column's largest value; at least 1. */
    public double largest(int parameter) {
        double[] sizes = largest;
        if (sizes == null) {
            sizes = Arrays.stream(cells).mapToDouble(RiskModel::largest).toArray();
            largest = sizes;
        }
        return sizes[parameter];
    }

    private static double largest(double[] column) {
        double size = 1;
        for (double cell : column) {
            if (Math.abs(cell) > size) {
                size = Math.abs(cell);
            }
        }
        return size;
    }

    public RiskModel on(double[][] otherCells) {
        return new RiskModel(this, otherCells);
    }

    private RiskModel(RiskModel model, double[][] cells) {
        this.cells = cells;
        combination = model.combination;
        apart = model.apart;
        argumentOf = model.argumentOf;
        modifies = model.modifies;
        arguments = model.arguments;
        width = model.width;
        rows = cells[0].length;
    }

    /** An excess coefficient so small that no sum of such terms can reach −1. */
    public double safeExcess(int parameter) {
        double reach = 1;
        for (double cell : cells[parameter]) {
            reach = Math.max(reach, -cell * width);
        }
        return 0.2 / reach;
    }

    /** Null where someone's risk is not positive. */
    public @Nullable Risks risks(double[] theta) {
        Risks risks = new Risks(new double[rows], cells.clone(), width);
        double[] logs = risks.log;
        risks.model = this;
        risks.theta = theta;
        for (int j = 0; j < width; j++) {
            double coefficient = theta[j];
            double[] column = cells[j];
            if (argumentOf[j] >= 0) {
                risks.slopes[j] = new double[rows];
            } else if (Math.abs(coefficient) < LARGEST_LOG_LINEAR) {
                for (int i = 0; i < logs.length; i++) {
                    logs[i] += coefficient * column[i];
                }
            } else {
                return null;
            }
        }
        if (apart) {
            return IntStream.range(0, arguments).allMatch(argument -> addExcess(argument, risks)) ? risks : null;
        }
        Row row = new Row();
        Combination.Bases smallest = (value, first) -> risks.slack = Math.min(risks.slack, value);
        for (int i = 0; i < rows; i++) {
            logs[i] += row.evaluate(theta, i, smallest);
            if (!(risks.slack > 0) || !Double.isFinite(logs[i])) {
                return null;
            }
            for (int j = 0; j < width; j++) {
                if (argumentOf[j] >= 0) {
                    risks.slopes[j][i] = row.inner[j] * row.first[argumentOf[j]];
                }
            }
        }
        return risks;
    }

    /** Adds log(1 + e) for one excess term e, and fills in its slopes. False where some 1 + e is not positive. */
    private boolean addExcess(int argument, Risks risks) {
        double[] excess = new double[rows];
        double[] factors = new double[rows];
        int[] own =
                IntStream.range(0, width).filter(j -> argumentOf[j] == argument).toArray();
        for (int j : own) {
            Matrices.add(modifies[j] ? factors : excess, risks.theta[j], cells[j]);
        }
        double least = risks.slack;
        double total = 0;
        for (int i = 0; i < rows; i++) {
            double factor = factors[i] == 0 ? 1 : Math.exp(factors[i]);
            double risk = 1 + excess[i] * factor;
            least = risk < least ? risk : least;
            risks.log[i] += Math.log(risk);
            total += risks.log[i];
            factors[i] = factor / risk;
            excess[i] *= factors[i];
        }
        risks.slack = least;
        for (int j : own) {
            double[] scale = modifies[j] ? excess : factors;
            double[] column = cells[j];
            double[] slopes = risks.slopes[j];
            for (int i = 0; i < rows; i++) {
                slopes[i] = column[i] * scale[i];
            }
        }
        return Double.isFinite(total);
    }

    /** Subtracts Σ residual × ∂²η from the information, which is nothing for a log-linear model. */
    void subtractCurvature(Risks risks, double[] residuals, double[][] information) {
        if (apart) {
            // Within one term, with s for a slope, ∂²η is −s s, and for a modifier z also z times the other's slope.
            for (int a = 0; a < width; a++) {
                for (int b = 0; b <= a && argumentOf[a] >= 0; b++) {
                    if (argumentOf[b] == argumentOf[a]) {
                        information[a][b] += Matrices.dot(residuals, risks.slopes[a], risks.slopes[b])
                                - (modifies[a] ? Matrices.dot(residuals, cells[a], risks.slopes[b]) : 0);
                        information[b][a] = information[a][b];
                    }
                }
            }
            return;
        }
        Row row = new Row();
        for (int i = 0; i < rows; i++) {
            row.evaluate(risks.theta, i, (value, first) -> {});
            for (int a = 0; a < width; a++) {
                for (int b = 0; b < width && argumentOf[a] >= 0; b++) {
                    if (argumentOf[b] >= 0) {
                        information[a][b] -= residuals[i] * row.curvature(a, b, i);
                    }
                }
            }
        }
    }

    /**
     * Adds a barrier, strength × Σ log(u / (1 + u)) over every quantity u that has to stay positive, and returns its
     * value. Unlike the usual log u it is bounded above, so it cannot push a finite estimate to infinity. The second
     * derivatives of u are left out: they shape the steps, not the point that they lead to.
     */
    double addBarrier(double[] theta, double strength, double[] gradient, double[][] information) {
        double[] total = {0};
        double[] slope = new double[width];
        Row row = new Row();
        for (int i = 0; i < rows; i++) {
            int at = i;
            row.evaluate(theta, at, (u, first) -> {
                total[0] -= strength * Math.log1p(1 / u);
                double push = 1 / (u * (1 + u));
                for (int j = 0; j < width; j++) {
                    slope[j] = argumentOf[j] < 0 ? 0 : first[argumentOf[j]] * row.inner[j];
                    gradient[j] += strength * push * slope[j];
                }
                Matrices.addOuter(information, strength * (1 + 2 * u) * push * push, slope, 0);
            });
        }
        Matrices.mirror(information);
        return total[0];
    }

    /** Working space for the combination on one row. */
    private final class Row {
        final double[] values = new double[arguments];
        final double[] first = new double[arguments];
        final double[][] second = new double[arguments][arguments];

        /** By parameter, the derivative of its argument. */
        final double[] inner = new double[width];

        private final double[] factors = new double[arguments];

        /** The second derivative of η by two parameters, after {@link #evaluate}. */
        double curvature(int a, int b, int at) {
            int k = argumentOf[a];
            double own = k != argumentOf[b]
                    ? 0
                    : modifies[a] ? cells[a][at] * inner[b] : modifies[b] ? cells[b][at] * inner[a] : 0;
            return second[k][argumentOf[b]] * inner[a] * inner[b] + first[k] * own;
        }

        double evaluate(double[] theta, int at, Combination.Bases bases) {
            for (int k = 0; k < arguments; k++) {
                values[k] = 0;
                factors[k] = 0;
                first[k] = 0;
                Arrays.fill(second[k], 0);
            }
            for (int j = 0; j < width; j++) {
                if (argumentOf[j] >= 0) {
                    (modifies[j] ? factors : values)[argumentOf[j]] += theta[j] * cells[j][at];
                }
            }
            for (int k = 0; k < arguments; k++) {
                factors[k] = factors[k] == 0 ? 1 : Math.exp(factors[k]);
                values[k] *= factors[k];
            }
            for (int j = 0; j < width; j++) {
                if (argumentOf[j] >= 0) {
                    inner[j] = cells[j][at] * (modifies[j] ? values : factors)[argumentOf[j]];
                }
            }
            return combination.evaluate(values, first, second, bases);
        }
    }
}
