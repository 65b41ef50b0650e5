package org.countermatch.core.sampling.inclusion;

import static java.util.Objects.requireNonNull;

import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.FractionalTimes;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.TimeAxis;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.sampling.pool.Stratifier;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.design.Design;
import org.countermatch.core.study.variable.Variable;

/** Each person's chance of being in a sample, as a case or in any set. People go by their rows in the cohort. */
public abstract sealed class Inclusion permits RiskSetInclusion, SubcohortInclusion {
    final TimeAxis axis;
    final Design design;
    final Stratifier stratifier;
    final BitSet cases = new BitSet();
    /** Of everyone in the sample: a case's own, and otherwise that in the person's first set. */
    final Map<Integer, String> strata = new HashMap<>();

    Inclusion(Study study, Cohort people, List<SampledSet> inOrder) {
        axis = new TimeAxis(people, study.timescale(), new FractionalTimes(study, people).merged());
        design = study.design();
        stratifier = Stratifier.of(design.scheme());
        for (SampledSet set : inOrder) {
            for (Member member : set.members()) {
                int row = people.rowOf(member.id());
                set.require(row >= 0 && people.isEnrolled(row), () -> "it has a member who is not in the cohort");
                if (member.isCase()) {
                    cases.set(row);
                    strata.put(row, member.stratum());
                } else {
                    strata.putIfAbsent(row, member.stratum());
                }
            }
        }
    }

    /**
     * For the sets that the study draws from these people.
     *
     * @throws InvalidInputException if its design, or a missing cohort size, gives no such chances
     */
    public static Inclusion of(Study study, Cohort people, Horizon horizon, Collection<SampledSet> sets) {
        study.design().lacksInclusion().ifPresent(why -> {
            throw new InvalidInputException("the design has no inclusion probabilities, since " + why);
        });
        SampleOnly.check(study, people);
        List<SampledSet> inOrder = sets.stream().sorted(SampledSet.ORDER).toList();
        return study.design().scheme().drawsSets()
                ? new RiskSetInclusion(study, people, horizon.over(study, people), inOrder)
                : new SubcohortInclusion(study, people, inOrder);
    }

    public TimeAxis axis() {
        return axis;
    }

    /** In the order of their ids. */
    public int[] sampled() {
        return strata.keySet().stream()
                .map(row -> Map.entry(axis.people().id(row), row))
                .sorted(Map.Entry.comparingByKey())
                .mapToInt(Map.Entry::getValue)
                .toArray();
    }

    public boolean isCase(int row) {
        return cases.get(row);
    }

    public boolean isSampled(int row) {
        return strata.containsKey(row);
    }

    /** Of anyone who is enrolled. For someone outside the sample it is that at their exit. */
    public String stratum(int row) {
        Variable by = design.scheme().by();
        if (by == null) {
            return Stratifier.ONLY;
        }
        String sampled = strata.get(row);
        if (sampled != null) {
            return sampled;
        }
        Object value =
                by.changes() ? null : axis.people().value(row, by.asColumn().orElseThrow());
        return value != null
                ? stratifier.stratumOf(value)
                : stratifier.stratum(requireNonNull(axis.followUp(row)), axis.exit(row));
    }

    /** Of anyone who is enrolled. */
    public double probability(int row) {
        return isCase(row) ? 1 : ofNonCase(row);
    }

    public double probability(String id) {
        return probability(axis.people().rowOf(id));
    }

    /**
     * The covariance that sampling gives to some weighted totals: ΣΣ (πᵢⱼ − πᵢπⱼ) / πᵢⱼ · DᵢDⱼᵀ.
     *
     * @param rows those of the sample who answered
     * @param terms D for each total, in the order of the rows
     * @param response for each of them, the share who answered among their like, for which D has been scaled up
     */
    public abstract double[][] covariance(int[] rows, double[][] terms, double[] response);

    abstract double ofNonCase(int row);

    static void addOuter(double[][] matrix, double weight, double[][] columns, int index) {
        for (int a = 0; a < matrix.length; a++) {
            for (int b = 0; b < matrix.length; b++) {
                matrix[a][b] += weight * (columns[a][index] * columns[b][index]);
            }
        }
    }
}
