package org.countermatch.core.fit.solve;

import java.util.ArrayList;
import java.util.List;
import org.countermatch.core.Job;
import org.countermatch.core.fit.algebra.Matrices;

/**
 * The point nearest to a goal g among those with a·d ≥ 0 for some vectors a, which arrive one by one. It is the shortest
 * g + Σ λ a with no λ negative, found by the active-set method for non-negative least squares. A simplex solver would need the
 * constraints all at once, and tolerances far coarser than the orthogonal steps here do.
 */
final class Projection {
    private final double[] goal;
    private final List<Binding> bindings = new ArrayList<>();

    /** A constraint that holds with equality, with its column of the QR decomposition of all such. */
    private static final class Binding {
        final double[] normal;
        double multiplier;
        double[] q = {};
        double[] r = {};

        Binding(double[] normal) {
            this.normal = normal;
        }
    }

    Projection(double[] goal) {
        this.goal = goal;
    }

    /** It can break a constraint that was let go, which then has to be required again. */
    double[] nearest() {
        return remainder(goal, bindings.size(), new double[bindings.size()]);
    }

    /** Adds a constraint that the nearest point breaks, and lets go of those that no longer bind. */
    void require(double[] normal) {
        bindings.add(new Binding(normal));
        decompose(bindings.size() - 1);
        while (true) {
            Job.check();
            double[] wanted = multipliers();
            int leaving = -1;
            double share = 1;
            for (int k = 0; k < wanted.length; k++) {
                double now = bindings.get(k).multiplier;
                if (wanted[k] < 0 && now / (now - wanted[k]) <= share) {
                    share = now / (now - wanted[k]);
                    leaving = k;
                }
            }
            for (int k = 0; k < wanted.length; k++) {
                Binding binding = bindings.get(k);
                binding.multiplier = Math.max(0, binding.multiplier + share * (wanted[k] - binding.multiplier));
            }
            if (leaving < 0) {
                return;
            }
            bindings.remove(leaving);
            decompose(leaving);
        }
    }

    /** The least-squares λ, of either sign. */
    private double[] multipliers() {
        double[] parts = new double[bindings.size()];
        remainder(goal, parts.length, parts);
        double[] multipliers = new double[parts.length];
        for (int k = parts.length - 1; k >= 0; k--) {
            double[] r = bindings.get(k).r;
            multipliers[k] = -parts[k] / r[k];
            for (int before = 0; before < k; before++) {
                parts[before] += multipliers[k] * r[before];
            }
        }
        return multipliers;
    }

    private void decompose(int from) {
        for (int k = from; k < bindings.size(); k++) {
            Binding binding = bindings.get(k);
            binding.r = new double[k + 1];
            double[] rest = remainder(binding.normal, k, binding.r);
            binding.r[k] = Math.sqrt(Matrices.dot(rest, rest));
            binding.q = Matrices.along(new double[rest.length], 1 / binding.r[k], rest);
        }
    }

    /** Takes the parts along the first columns of Q out of a vector. A second round leaves even a tiny remainder orthogonal. */
    private double[] remainder(double[] vector, int columns, double[] parts) {
        double[] rest = vector.clone();
        for (int round = 0; round < 2; round++) {
            for (int k = 0; k < columns; k++) {
                double[] q = bindings.get(k).q;
                double part = Matrices.dot(q, rest);
                parts[k] += part;
                for (int j = 0; j < rest.length; j++) {
                    rest[j] -= part * q[j];
                }
            }
        }
        return rest;
    }
}
