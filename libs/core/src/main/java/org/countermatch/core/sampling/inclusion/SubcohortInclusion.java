package org.countermatch.core.sampling.inclusion;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.design.CohortSize;
import org.countermatch.core.study.variable.Variable;

/** Borgan's estimator II: a non-case's chance is the share of their stratum's non-cases who are in the subcohort. */
final class SubcohortInclusion extends Inclusion {
    private final Map<String, Double> all = new TreeMap<>();
    private final Map<String, Integer> taken = new TreeMap<>();

    SubcohortInclusion(Study study, Cohort people, List<SampledSet> inOrder) {
        super(study, people, inOrder);
        strata.forEach((row, stratum) -> taken.merge(stratum, isCase(row) ? 0 : 1, Integer::sum));
        CohortSize size = study.cohortSize();
        if (size != null) {
            countFrom(size);
            return;
        }
        for (int row = 0; row < people.size(); row++) {
            if (people.isEnrolled(row) && !isCase(row) && axis.entry(row) < axis.exit(row)) {
                all.merge(stratum(row), 1.0, Double::sum);
            }
        }
    }

    /** The size includes people with no time at risk, for whom those in the subcohort stand. */
    private void countFrom(CohortSize size) {
        Cohort people = axis.people();
        Variable subcohort = design.scheme().marks().get(0);
        Map<String, Integer> nonCases = new TreeMap<>(size.byStratum());
        Map<String, Integer> marked = new TreeMap<>();
        for (int row = 0; row < people.size(); row++) {
            if (isCase(row)) {
                nonCases.merge(stratum(row), -1, Integer::sum);
            } else if (people.isEnrolled(row) && SampleOnly.isMarked(people, row, subcohort)) {
                marked.merge(stratum(row), 1, Integer::sum);
            }
        }
        marked.forEach((stratum, count) ->
                all.put(stratum, (double) requireNonNull(nonCases.get(stratum)) * size(stratum) / count));
    }

    @Override
    double ofNonCase(int row) {
        return share(stratum(row));
    }

    /** That of a simple random sample of n in each stratum: (1 − π) n / (n − 1) × the squares about the mean. */
    @Override
    public double[][] covariance(int[] rows, double[][] terms, double[] response) {
        double[][] covariance = new double[terms.length][terms.length];
        Map<String, double[][]> totals = new TreeMap<>();
        for (int i = 0; i < rows.length; i++) {
            if (!isCase(rows[i])) {
                double[][] total = totals.computeIfAbsent(stratum(rows[i]), absent -> new double[terms.length][1]);
                for (int a = 0; a < terms.length; a++) {
                    total[a][0] += terms[a][i];
                }
                addOuter(covariance, factor(stratum(rows[i])) * response[i], terms, i);
            }
        }
        totals.forEach((stratum, total) ->
                addOuter(covariance, size(stratum) > 1 ? -factor(stratum) / size(stratum) : 0, total, 0));
        return covariance;
    }

    private double factor(String stratum) {
        return (1 - share(stratum)) * size(stratum) / Math.max(1, size(stratum) - 1);
    }

    private int size(String stratum) {
        return taken.getOrDefault(stratum, 0);
    }

    private double share(String stratum) {
        return size(stratum) / Math.max(1, all.getOrDefault(stratum, 1.0));
    }
}
