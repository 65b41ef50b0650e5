package org.countermatch.core.fit.estimator;

import java.util.Arrays;
import java.util.List;
import org.countermatch.core.Parallel;
import org.countermatch.core.fit.algebra.Matrices;
import org.countermatch.core.fit.data.SpanRows;
import org.jspecify.annotations.Nullable;

/**
 * The likelihood of the whole cohort, at one point. Each person gives Σ f(x | z) (λ r)^δ exp(−r Λ) over the values x that they may
 * have, where Λ is the baseline hazard over their follow-up. The parameters θ are the model's, and then the prediction's. The second
 * derivatives are by Louis's rule: the mean information less the variance of the score, both given what is known of the person.
 */
final class JointLikelihood {
    /** Fixed, so that the sums do not depend on the machine's cores. */
    private static final int PARTS = 4;

    private static final int BLOCK = 1024;
    private static final int MOST_ROUNDS = 300;

    final double[] theta;
    /** The baseline hazard's, by instant. */
    final double[] jumps;

    final double[] gradient;
    final double[][] information;
    /** By parameter and instant, minus the derivative by both. */
    final double[][] cross;
    /** By instant, the sum of the mean risks of those at risk. */
    final double[] atRisk;
    /** Without the factors λ. */
    double value;

    private final PredictedCohort cohort;
    private final SpanRows spans;
    private final int coefficients;
    private final int[] dependent;
    private final double[] cumulative;
    /** By person, that of their risk. */
    private final double[] variances;

    JointLikelihood(PredictedCohort cohort, double[] theta, double[] jumps) {
        this.cohort = cohort;
        this.theta = theta;
        this.jumps = jumps;
        spans = cohort.cohort.spans;
        coefficients = cohort.matrix.parameters.size();
        dependent = cohort.dependent();
        cumulative = running(jumps);
        variances = new double[cohort.size()];
        List<Part> parts = Parallel.range(PARTS, cohort.size())
                .mapToObj(part -> new Part(
                        (int) ((long) cohort.size() * part / PARTS), (int) ((long) cohort.size() * (part + 1) / PARTS)))
                .toList();
        int width = theta.length;
        gradient = new double[width];
        information = new double[width][width];
        double[][] byInstant = new double[width + 1][jumps.length];
        for (Part part : parts) {
            value += part.value;
            for (int a = 0; a < width; a++) {
                gradient[a] += part.gradient[a];
                information[a] = Matrices.along(information[a], 1, part.information[a]);
            }
            double[] open = new double[width + 1];
            for (int instant = 0; instant < jumps.length; instant++) {
                for (int a = 0; a <= width; a++) {
                    open[a] += part.steps[instant * (width + 1) + a];
                    byInstant[a][instant] += open[a];
                }
            }
        }
        for (int a = coefficients; a < width; a++) {
            value -= PredictedCohort.RIDGE * theta[a] * theta[a] / 2;
            gradient[a] -= PredictedCohort.RIDGE * theta[a];
            information[a][a] += PredictedCohort.RIDGE;
        }
        Matrices.mirror(information);
        cross = Arrays.copyOf(byInstant, width);
        atRisk = byInstant[width];
    }

    /**
     * Solves M v = b, where M is the information on the jumps: a diagonal, less each person's variance of risk over their span. Each
     * round shrinks the error by the share of that information which is missing. Null if it does not shrink.
     */
    double @Nullable [] solve(double[] b) {
        double[] v = new double[b.length];
        Arrays.setAll(v, instant -> b[instant] * inverseDiagonal(instant));
        for (int round = 0; round < MOST_ROUNDS; round++) {
            double[] sums = running(v);
            double[] steps = new double[b.length + 1];
            for (int person = 0; person < variances.length; person++) {
                double term = variances[person] * over(sums, person);
                for (int row = cohort.starts[person]; row < cohort.starts[person + 1]; row++) {
                    steps[spans.first(row)] += term;
                    steps[spans.last(row) + 1] -= term;
                }
            }
            double open = 0;
            double change = 0;
            double size = 0;
            for (int instant = 0; instant < b.length; instant++) {
                open += steps[instant];
                double next = (b[instant] + open) * inverseDiagonal(instant);
                change += Math.abs(next - v[instant]);
                size += Math.abs(next);
                v[instant] = next;
            }
            if (change <= 1e-7 * size) {
                return Double.isFinite(size) ? v : null;
            }
        }
        return null;
    }

    /** An instant whose cases were all left out has no jump, and may have nobody at risk. */
    private double inverseDiagonal(int instant) {
        return jumps[instant] == 0 ? 0 : jumps[instant] / atRisk[instant];
    }

    private double over(double[] sums, int person) {
        double sum = 0;
        for (int row = cohort.starts[person]; row < cohort.starts[person + 1]; row++) {
            sum += sums[spans.last(row) + 1] - sums[spans.first(row)];
        }
        return sum;
    }

    private static double[] running(double[] values) {
        double[] sums = new double[values.length + 1];
        for (int i = 0; i < values.length; i++) {
            sums[i + 1] = sums[i] + values[i];
        }
        return sums;
    }

    /** The sums over some of the people. */
    private final class Part {
        final double[] gradient = new double[theta.length];
        final double[][] information = new double[theta.length][theta.length];
        /** Instant by instant, what starts there less what has ended: for each parameter, and then for the risk. */
        final double[] steps = new double[(jumps.length + 1) * (theta.length + 1)];

        double value;

        private final Prediction prediction = cohort.prediction();
        private final double[] predictors = cohort.predictors(0, null);
        private final double[] values = new double[prediction.nodes()];
        private final double[] chances = new double[values.length];
        private final double[] risks = new double[values.length];
        private final double[][] cells = new double[values.length][coefficients];
        private final double[][] scores = new double[values.length][theta.length];
        private final double[] mean = new double[theta.length];
        private final double[] terms = new double[theta.length + 1];

        Part(int from, int to) {
            for (int start = from; start < to; start += BLOCK) {
                double[][] numbers = new double[values.length][Math.min(BLOCK, to - start)];
                for (int i = 0; i < numbers[0].length; i++) {
                    double known = cohort.values[start + i];
                    prediction.given(theta, coefficients, cohort.predictors(start + i, predictors));
                    for (int node = 0; node < values.length; node++) {
                        numbers[node][i] = Double.isNaN(known) ? prediction.node(node) : known;
                    }
                }
                int first = start;
                double[][][] columns = Arrays.stream(numbers)
                        .map(each -> cohort.dependentColumns(first, each))
                        .toArray(double[][][]::new);
                for (int i = 0; i < numbers[0].length; i++) {
                    add(start + i, numbers, columns, i);
                }
            }
        }

        private void add(int person, double[][] numbers, double[][][] columns, int place) {
            prediction.given(theta, coefficients, cohort.predictors(person, predictors));
            int count = Double.isNaN(cohort.values[person]) ? values.length : 1;
            boolean known = !Double.isNaN(cohort.values[person]);
            double exposure = over(cumulative, person);
            int failures = spans.fails(cohort.starts[person + 1] - 1) ? 1 : 0;
            double[][] all = cohort.matrix.cells();
            double largest = Double.NEGATIVE_INFINITY;
            for (int node = 0; node < count; node++) {
                double[] own = cells[node];
                for (int j = 0; j < coefficients; j++) {
                    own[j] = all[j][person];
                }
                for (int d = 0; d < dependent.length; d++) {
                    own[dependent[d]] = columns[node][d][place];
                }
                double log = Matrices.dot(own, theta);
                values[node] = numbers[node][place];
                risks[node] = Math.exp(log);
                chances[node] = failures * log - risks[node] * exposure;
                largest = Math.max(largest, chances[node]);
            }
            double total = 0;
            for (int node = 0; node < count; node++) {
                chances[node] = known
                        ? 1
                        : prediction.chance(node) * (chances[node] == largest ? 1 : Math.exp(chances[node] - largest));
                total += chances[node];
            }
            value += largest + (known ? prediction.logDensity(values[0]) : Math.log(total));
            for (int node = 0; node < count; node++) {
                chances[node] /= total;
            }
            addDerivatives(person, count, failures, exposure);
        }

        private void addDerivatives(int person, int count, int failures, double exposure) {
            int width = theta.length;
            Arrays.fill(mean, 0);
            Arrays.fill(terms, 0);
            for (int node = 0; node < count; node++) {
                for (int j = 0; j < coefficients; j++) {
                    scores[node][j] = (failures - risks[node] * exposure) * cells[node][j];
                    terms[j] += chances[node] * risks[node] * cells[node][j];
                }
                prediction.score(values[node], scores[node], coefficients);
                for (int a = 0; a < width; a++) {
                    mean[a] += chances[node] * scores[node][a];
                }
                terms[width] += chances[node] * risks[node];
                Prediction.addBlock(information, 0, 0, chances[node] * risks[node] * exposure, cells[node]);
            }
            prediction.addInformation(values, chances, count, information, coefficients);
            for (int node = 0; count > 1 && node < count; node++) {
                double excess = risks[node] - terms[width];
                for (int a = 0; a < width; a++) {
                    scores[node][a] -= mean[a];
                    terms[a] += chances[node] * excess * scores[node][a];
                }
                variances[person] += chances[node] * excess * excess;
                Matrices.addOuter(information, -chances[node], scores[node], 0);
            }
            for (int a = 0; a < width; a++) {
                gradient[a] += mean[a];
            }
            for (int row = cohort.starts[person]; row < cohort.starts[person + 1]; row++) {
                for (int a = 0; a <= width; a++) {
                    steps[spans.first(row) * (width + 1) + a] += terms[a];
                    steps[(spans.last(row) + 1) * (width + 1) + a] -= terms[a];
                }
            }
        }
    }
}
