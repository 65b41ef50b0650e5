package org.countermatch.core.sampling.pool;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.countermatch.core.Sorted;
import org.jspecify.annotations.Nullable;

/** Counts the people within several calipers, while they come and go. It is a k-d tree whose nodes know how many of their people are present. */
final class BoxCounts {
    private static final int LEAF = 24;

    private final int dimensions;

    /** The people in the tree's order: each one's values side by side, and whether they are present. */
    private final double[] points;

    private final boolean[] present;

    /** By person, their place in that order. */
    private final int[] places;

    private final Branch root;

    /** Some neighbouring places, with the least and the greatest of each of their values. */
    private static final class Branch {
        final int from;
        final int to;
        final double[] least;
        final double[] greatest;

        @Nullable
        Branch lower;

        @Nullable
        Branch upper;

        int count;

        Branch(int from, int to, int dimensions) {
            this.from = from;
            this.to = to;
            least = new double[dimensions];
            greatest = new double[dimensions];
        }
    }

    /**
     * Nobody is present at first.
     *
     * @param values by caliper and person
     * @param distances by caliper, how far it reaches
     */
    BoxCounts(double[][] values, double[] distances) {
        dimensions = values.length;
        int[] order = IntStream.range(0, values[0].length).toArray();
        root = grow(values, distances, order, 0, order.length);
        points = new double[order.length * dimensions];
        present = new boolean[order.length];
        places = new int[order.length];
        for (int place = 0; place < order.length; place++) {
            places[order[place]] = place;
            for (int k = 0; k < dimensions; k++) {
                points[place * dimensions + k] = values[k][order[place]];
            }
        }
    }

    void set(int person, boolean isPresent) {
        int place = places[person];
        present[place] = isPresent;
        for (Branch branch = root;
                branch != null;
                branch = branch.lower != null && place < branch.lower.to ? branch.lower : branch.upper) {
            branch.count += isPresent ? 1 : -1;
        }
    }

    int count(List<Nearness> near) {
        return count(
                root,
                near.stream().mapToDouble(Nearness::low).toArray(),
                near.stream().mapToDouble(Nearness::high).toArray());
    }

    private int count(Branch branch, double[] low, double[] high) {
        int cut = 0;
        int last = 0;
        for (int k = 0; k < dimensions && branch.count > 0; k++) {
            if (branch.greatest[k] < low[k] || high[k] < branch.least[k]) {
                return 0;
            }
            if (branch.least[k] < low[k] || high[k] < branch.greatest[k]) {
                cut++;
                last = k;
            }
        }
        if (cut == 0) {
            return branch.count;
        }
        if (branch.lower != null && branch.upper != null) {
            return count(branch.lower, low, high) + count(branch.upper, low, high);
        }
        int count = 0;
        for (int place = branch.from; place < branch.to; place++) {
            boolean inside = present[place];
            for (int k = cut == 1 ? last : 0; inside && k <= last; k++) {
                inside = low[k] <= points[place * dimensions + k] && points[place * dimensions + k] <= high[k];
            }
            count += inside ? 1 : 0;
        }
        return count;
    }

    /** Halves some places by the value whose range is the most calipers wide. */
    private static Branch grow(double[][] values, double[] distances, int[] order, int from, int to) {
        Branch branch = new Branch(from, to, values.length);
        int widest = -1;
        double most = 0;
        for (int k = 0; k < values.length; k++) {
            branch.least[k] = Double.POSITIVE_INFINITY;
            branch.greatest[k] = Double.NEGATIVE_INFINITY;
            for (int place = from; place < to; place++) {
                branch.least[k] = Math.min(branch.least[k], values[k][order[place]]);
                branch.greatest[k] = Math.max(branch.greatest[k], values[k][order[place]]);
            }
            double width = (branch.greatest[k] - branch.least[k]) / distances[k];
            widest = width > most ? k : widest;
            most = width > most ? width : most;
        }
        if (to - from > LEAF && widest >= 0) {
            int middle = split(values[widest], branch.greatest[widest], order, from, to);
            branch.lower = grow(values, distances, order, from, middle);
            branch.upper = grow(values, distances, order, middle, to);
        }
        return branch;
    }

    /** Moves those up to the median to the front, unless that is everyone. Returns where the others start. */
    private static int split(double[] values, double greatest, int[] order, int from, int to) {
        double[] own = new double[to - from];
        Arrays.setAll(own, i -> values[order[from + i]]);
        double limit = Math.min(Sorted.select(own, 0, own.length / 2), Math.nextDown(greatest));
        int next = from;
        for (int place = from; place < to; place++) {
            int person = order[place];
            if (values[person] <= limit) {
                order[place] = order[next];
                order[next++] = person;
            }
        }
        return next;
    }
}
