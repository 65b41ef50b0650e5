package org.countermatch.core.fit.likelihood;

import org.countermatch.core.study.model.Model;

/**
 * The log of a combination of excess relative risks, with exact derivatives (Cologne and Langholz 2003, equations 2 to
 * 5). The arguments are the excess terms e₁ … eₖ and then the shape parameter, if there is one.
 */
interface Combination {
    /**
     * Fills in the derivatives, which arrive as zeros.
     *
     * @param bases receives the quantities that have to stay positive
     * @return the log relative risk, which means nothing unless they all are
     */
    double evaluate(double[] arguments, double[] first, double[][] second, Bases bases);

    /** Takes each quantity whose logarithm a combination needs, as its value and its derivatives. */
    interface Bases {
        void accept(double value, double[] first);
    }

    static Combination of(Model.Combine combine) {
        return switch (combine) {
            case MULTIPLICATIVE -> (e, first, second, bases) -> product(e, e.length, 1, first, second, bases);
            case ADDITIVE -> (e, first, second, bases) -> sum(e, e.length, 1, first, second, bases);
            case LAND -> Combination::land;
            case MIXTURE -> Combination::mixture;
        };
    }

    /** Adds the derivatives of share × log Π(1 + eₖ), and returns the log. */
    private static double product(double[] e, int terms, double share, double[] first, double[][] second, Bases bases) {
        double log = 0;
        for (int k = 0; k < terms; k++) {
            double base = 1 + e[k];
            double[] slope = new double[e.length];
            slope[k] = 1;
            bases.accept(base, slope);
            log += Math.log1p(e[k]);
            first[k] += share / base;
            second[k][k] -= share / (base * base);
        }
        return log;
    }

    /** Adds the derivatives of share × log(1 + Σeₖ), and returns the log. */
    private static double sum(double[] e, int terms, double share, double[] first, double[][] second, Bases bases) {
        double total = 0;
        double[] slope = new double[e.length];
        for (int k = 0; k < terms; k++) {
            total += e[k];
            slope[k] = 1;
        }
        double base = 1 + total;
        bases.accept(base, slope);
        for (int k = 0; k < terms; k++) {
            first[k] += share / base;
            for (int l = 0; l < terms; l++) {
                second[k][l] -= share / (base * base);
            }
        }
        return Math.log1p(total);
    }

    /** tau × log multiplicative + (1 − tau) × log additive. */
    private static double mixture(double[] arguments, double[] first, double[][] second, Bases bases) {
        int terms = arguments.length - 1;
        double tau = arguments[terms];
        double multiplicative = product(arguments, terms, tau, first, second, bases);
        double additive = sum(arguments, terms, 1 - tau, first, second, bases);
        first[terms] = multiplicative - additive;
        for (int k = 0; k < terms; k++) {
            second[k][terms] = 1 / (1 + arguments[k]) - Math.exp(-additive);
            second[terms][k] = second[k][terms];
        }
        return tau * multiplicative + (1 - tau) * additive;
    }

    /** log u + log(1 + q), where u = 1 + e₁ and q = e₂ / u^theta. */
    private static double land(double[] arguments, double[] first, double[][] second, Bases bases) {
        double u = 1 + arguments[0];
        double theta = arguments[2];
        double logU = Math.log1p(arguments[0]);
        double damping = Math.exp(-theta * logU);
        double q = arguments[1] * damping;
        double[] dq = {-theta * q / u, damping, -logU * q};
        double[][] ddq = {
            {theta * (theta + 1) * q / (u * u), -theta * damping / u, (theta * logU - 1) * q / u},
            {-theta * damping / u, 0, -logU * damping},
            {(theta * logU - 1) * q / u, -logU * damping, logU * logU * q}
        };
        bases.accept(u, new double[] {1, 0, 0});
        bases.accept(1 + q, dq);
        for (int a = 0; a < 3; a++) {
            first[a] = dq[a] / (1 + q);
            for (int b = 0; b < 3; b++) {
                second[a][b] = ddq[a][b] / (1 + q) - dq[a] * dq[b] / ((1 + q) * (1 + q));
            }
        }
        first[0] += 1 / u;
        second[0][0] -= 1 / (u * u);
        return logU + Math.log1p(q);
    }
}
