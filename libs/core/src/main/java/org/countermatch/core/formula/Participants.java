package org.countermatch.core.formula;

import java.util.stream.DoubleStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.descriptive.rank.Percentile;

/**
 * The cases and the controls that a function takes its cuts, knots or unit from. Neither is empty.
 *
 * @param weights by control; with them the controls stand for the people at risk
 */
@SuppressWarnings("ArrayRecordComponent")
public record Participants(Inputs cases, Inputs controls, double[] weights) {
    double[] all(Expression expression) {
        return DoubleStream.concat(DoubleStream.of(expression.on(cases)), DoubleStream.of(expression.on(controls)))
                .toArray();
    }

    /** As R's quantile() has it by default. */
    static double quantile(double[] values, double share) {
        return share == 0
                ? StatUtils.min(values)
                : new Percentile()
                        .withEstimationType(Percentile.EstimationType.R_7)
                        .evaluate(values, 100 * share);
    }
}
