package org.countermatch.core.plan;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.special.Gamma;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.countermatch.core.plan.Population.Kind;

/**
 * The exact information per case of a design in a large cohort. Fill each stratum's places with people drawn at random.
 * A set with weights w arises in proportion to that chance × Σ w r, and its information is the covariance of the model's
 * columns when each member counts w r. This sums the product over every composition of a set.
 */
public final class Asymptotics {
    /** About a second's work. */
    static final long MOST_COMPOSITIONS = 3_000_000;

    private static final double NEGLIGIBLE = 1e-10;

    private final Population population;
    private final int width;
    private final double meanRisk;

    /** So many places, filled from these kinds. */
    private record Places(List<Kind> kinds, int count) {}

    public Asymptotics(Population population) {
        this.population = population;
        width = population.parameters().size();
        meanRisk = population.kinds().stream()
                .mapToDouble(kind -> kind.share() * population.risk(kind))
                .sum();
    }

    /** The variance of each estimate × the number of cases, in the full cohort. */
    public double[] cohortVariances() {
        double[][] information = new double[width][width];
        add(
                information,
                1,
                population.kinds(),
                population.kinds().stream()
                        .mapToDouble(kind -> kind.share() * population.risk(kind))
                        .toArray());
        return variances(information);
    }

    /** The variance of each estimate × the number of cases, under a design; infinite for what it cannot estimate. */
    public double[] variances(PlannedDesign design) {
        if (compositions(design) > MOST_COMPOSITIONS) {
            throw new InvalidInputException(design + " is too large to enumerate: its sets have more than "
                    + Words.count(MOST_COMPOSITIONS, "", "compositions")
                    + ". Take fewer members; it is all but the full cohort.");
        }
        double[][] information = new double[width][width];
        for (List<Places> set : layouts(design)) {
            List<Kind> kinds =
                    set.stream().flatMap(places -> places.kinds().stream()).toList();
            fill(set, 0, 0, 0, 0, new Composition(information, kinds, new double[kinds.size()]));
        }
        return variances(information);
    }

    /** Relative to the full cohort. */
    public double[] efficiencies(PlannedDesign design) {
        double[] cohort = cohortVariances();
        double[] sampled = variances(design);
        return IntStream.range(0, width)
                .mapToDouble(j -> cohort[j] / sampled[j])
                .toArray();
    }

    double compositions(PlannedDesign design) {
        return layouts(design).stream()
                .mapToDouble(set -> Math.exp(set.stream()
                        .mapToDouble(p -> logFactorial(p.count() + p.kinds().size() - 1)
                                - logFactorial(p.count())
                                - logFactorial(p.kinds().size() - 1))
                        .sum()))
                .sum();
    }

    /** The ways in which a set is laid out. A matched design has one for each stratum that its case can be in. */
    private List<List<Places>> layouts(PlannedDesign design) {
        List<Places> strata = IntStream.range(0, 2)
                .mapToObj(l -> new Places(
                        population.stratum(l),
                        design.type() == PlannedDesign.Type.COUNTER_MATCHING
                                ? design.sizes().get(l)
                                : design.members()))
                .filter(places -> !places.kinds().isEmpty())
                .toList();
        return switch (design.type()) {
            case COUNTER_MATCHING -> List.of(strata);
            case MATCHED -> strata.stream().map(List::of).toList();
            case SIMPLE -> List.of(List.of(new Places(unstratified(), design.members())));
            case CASE_BASE -> List.of();
        };
    }

    private List<Kind> unstratified() {
        Map<List<Double>, Double> shares = new LinkedHashMap<>();
        population.kinds().forEach(kind -> shares.merge(kind.columns(), kind.share(), Double::sum));
        return shares.entrySet().stream()
                .map(entry -> new Kind(0, entry.getValue(), entry.getKey()))
                .toList();
    }

    /** The set that is being filled: Σ w r by kind. */
    private static final class Composition {
        final double[][] information;
        final List<Kind> kinds;
        final double[] masses;
        int next;

        Composition(double[][] information, List<Kind> kinds, double[] masses) {
            this.information = information;
            this.kinds = kinds;
            this.masses = masses;
        }
    }

    /** Tries every count for one kind of one stratum, of whose places {@code taken} are filled. */
    private void fill(List<Places> set, int stratum, int kind, int taken, double logChance, Composition composition) {
        if (stratum == set.size()) {
            add(composition.information, Math.exp(logChance), composition.kinds, composition.masses);
            return;
        }
        Places places = set.get(stratum);
        Kind these = places.kinds().get(kind);
        double share = Population.share(places.kinds());
        double each = share / places.count() * population.risk(these);
        boolean last = kind == places.kinds().size() - 1;
        int slot = composition.next++;
        for (int count = last ? places.count() - taken : 0; count <= places.count() - taken; count++) {
            composition.masses[slot] = count * each;
            double log = logChance + count * Math.log(these.share() / share) - logFactorial(count);
            if (last) {
                fill(set, stratum + 1, 0, 0, log + logFactorial(places.count()), composition);
            } else {
                fill(set, stratum, kind + 1, taken + count, log, composition);
            }
        }
        composition.next--;
    }

    /** The covariance as a sum over pairs, which has no cancellation and is exactly zero for a constant column. */
    private void add(double[][] information, double chance, List<Kind> kinds, double[] masses) {
        double scale = chance / (meanRisk * Arrays.stream(masses).sum());
        for (int i = 0; i < masses.length; i++) {
            for (int k = 0; k < i; k++) {
                List<Double> one = kinds.get(i).columns();
                List<Double> other = kinds.get(k).columns();
                for (int a = 0; a < width; a++) {
                    for (int b = 0; b < width; b++) {
                        information[a][b] += scale
                                * masses[i]
                                * masses[k]
                                * (one.get(a) - other.get(a))
                                * (one.get(b) - other.get(b));
                    }
                }
            }
        }
    }

    private double[] variances(double[][] information) {
        double[] variances = new double[width];
        Arrays.fill(variances, Double.POSITIVE_INFINITY);
        int[] told =
                IntStream.range(0, width).filter(j -> information[j][j] > 0).toArray();
        if (told.length == 0) {
            return variances;
        }
        RealMatrix unit = new Array2DRowRealMatrix(told.length, told.length);
        for (int a = 0; a < told.length; a++) {
            for (int b = 0; b < told.length; b++) {
                unit.setEntry(
                        a,
                        b,
                        information[told[a]][told[b]]
                                / Math.sqrt(information[told[a]][told[a]] * information[told[b]][told[b]]));
            }
        }
        try {
            RealMatrix inverse = new CholeskyDecomposition(unit, NEGLIGIBLE, NEGLIGIBLE)
                    .getSolver()
                    .getInverse();
            IntStream.range(0, told.length)
                    .forEach(a -> variances[told[a]] = inverse.getEntry(a, a) / information[told[a]][told[a]]);
        } catch (IllegalArgumentException singular) {
            throw new InvalidInputException("the population is so extreme that its effects cannot be told apart");
        }
        return variances;
    }

    private static double logFactorial(int n) {
        return Gamma.logGamma(n + 1.0);
    }
}
