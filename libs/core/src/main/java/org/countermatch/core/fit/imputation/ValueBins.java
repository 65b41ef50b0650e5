package org.countermatch.core.fit.imputation;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Erf;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;

/**
 * The values that an imputed variable can take, which are those that were seen. A category has a bin for each level. A number with many values has
 * bins that are each narrow both in rank and in size, so nothing is assumed of its shape.
 */
final class ValueBins {
    static final int MOST_LEVELS = 20;

    /** So many bins of equal share are laid over so many of equal width. */
    private static final int EACH_WAY = 15;

    /** A number with so few values is taken as a category. */
    private static final int FEW_VALUES = 3;

    /** By bin: the values in it, in order; and the one that stands for it. */
    private final List<List<Object>> donors = new ArrayList<>();

    final List<Object> typical = new ArrayList<>();

    /** By bin, the numbers that the predictors act through: a mark for each level, or a number's size and the normal score of its rank. */
    final double[][] scores;

    private final Map<Object, Integer> binOf = new HashMap<>();

    ValueBins(List<Object> seen) {
        boolean numeric = seen.get(0) instanceof Double;
        List<Object> sorted = seen.stream()
                .sorted(
                        numeric
                                ? Comparator.comparingDouble(value -> (Double) value)
                                : Comparator.comparing(Object::toString))
                .toList();
        long distinct = sorted.stream().distinct().count();
        double least = numeric ? (Double) sorted.get(0) : 0;
        double range = numeric ? (Double) sorted.get(sorted.size() - 1) - least : 0;
        long last = -1;
        for (int i = 0; i < sorted.size(); i++) {
            Object value = sorted.get(i);
            if (!binOf.containsKey(value)) {
                long place = distinct <= 2 * EACH_WAY || !numeric
                        ? i
                        : (long) i * EACH_WAY / sorted.size()
                                + (long) Math.min(EACH_WAY - 1, EACH_WAY * ((Double) value - least) / range);
                if (place > last) {
                    donors.add(new ArrayList<>());
                }
                last = place;
                binOf.put(value, donors.size() - 1);
            }
            donors.get(donors.size() - 1).add(value);
        }
        donors.forEach(own -> typical.add(numeric ? nearestToMean(own) : own.get(0)));
        scores = numeric && distinct > FEW_VALUES ? ofNumber(sorted) : ofLevels();
    }

    int size() {
        return donors.size();
    }

    int of(Object seen) {
        return requireNonNull(binOf.get(seen));
    }

    /** One of the values in a bin, each as often as it was seen. */
    Object draw(int bin, SplittableRandom random) {
        return donors.get(bin).get(random.nextInt(donors.get(bin).size()));
    }

    private double[][] ofLevels() {
        double[][] marks = new double[size()][size() - 1];
        IntStream.range(1, size()).forEach(bin -> marks[bin][bin - 1] = 1);
        return marks;
    }

    private double[][] ofNumber(List<Object> sorted) {
        SummaryStatistics all = new SummaryStatistics();
        sorted.forEach(value -> all.addValue((Double) value));
        double[][] both = new double[size()][];
        double below = 0;
        for (int bin = 0; bin < both.length; bin++) {
            double rank = (below + donors.get(bin).size() / 2.0) / sorted.size();
            both[bin] = new double[] {
                ((Double) typical.get(bin) - all.getMean()) / all.getStandardDeviation(),
                Math.sqrt(2) * Erf.erfInv(2 * rank - 1)
            };
            below += donors.get(bin).size();
        }
        return both;
    }

    private static Object nearestToMean(List<Object> values) {
        double mean =
                values.stream().mapToDouble(value -> (Double) value).average().orElseThrow();
        return values.stream()
                .min(Comparator.comparingDouble(value -> Math.abs((Double) value - mean)))
                .orElseThrow();
    }
}
