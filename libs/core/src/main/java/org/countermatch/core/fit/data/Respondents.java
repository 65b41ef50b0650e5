package org.countermatch.core.fit.data;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.fit.UnfitModelException;
import org.countermatch.core.fit.algebra.Matrices;
import org.countermatch.core.sampling.inclusion.Inclusion;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.model.Estimator;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/**
 * The people of a sample who have a model's measured variables. Each stands for 1 / (π r) people, where π is their chance of being
 * sampled, and r the share who were measured in their {@link ResponseClasses class}.
 */
public final class Respondents {
    public final Inclusion inclusion;
    /** In the order of their ids. */
    public final int[] rows;

    public final double[] weights;
    public final List<String> warnings = new ArrayList<>();
    /** The model's own, measured or not. */
    final List<FollowUp> cases;

    /** Whether some of the sample are not measured. */
    public final boolean partial;

    private final BitSet isOwnCase = new BitSet();
    private final Map<Kind, ResponseClasses> classes = new EnumMap<>(Kind.class);
    private final double[] response;
    private final Map<ResponseClasses.Response, List<Integer>> likes = new LinkedHashMap<>();

    private enum Kind {
        OWN_CASE,
        OTHER_CASE,
        NON_CASE
    }

    public Respondents(Study study, Model model, Horizon horizon, Inclusion inclusion) {
        this.inclusion = inclusion;
        Cohort people = inclusion.axis().people();
        List<Variable> measured =
                model.variables().stream().filter(Variable::measured).toList();
        int[] sampled = inclusion.sampled();
        rows = Arrays.stream(sampled)
                .filter(row -> measured.stream().allMatch(variable -> variable.collected(people.data(row))))
                .toArray();
        partial = rows.length < sampled.length;
        cases = CohortRows.cases(
                study,
                model,
                inclusion.axis(),
                Arrays.stream(sampled).filter(inclusion::isCase).toArray(),
                horizon);
        cases.forEach(each -> isOwnCase.set(people.rowOf(each.id())));
        BitSet isMeasured = new BitSet();
        Arrays.stream(rows).forEach(isMeasured::set);
        for (Kind kind : Kind.values()) {
            int[] asked =
                    Arrays.stream(sampled).filter(row -> kindOf(row) == kind).toArray();
            classes.put(
                    kind,
                    new ResponseClasses(
                            inclusion, asked, isMeasured::get, study.design().match(), model.variables()));
        }
        IntStream.range(0, rows.length)
                .forEach(i -> likes.computeIfAbsent(requireNonNull(classOf(rows[i])), absent -> new ArrayList<>())
                        .add(i));
        response = Arrays.stream(rows).mapToDouble(this::response).toArray();
        weights = IntStream.range(0, rows.length)
                .parallel()
                .mapToDouble(i -> 1 / (inclusion.probability(rows[i]) * response[i]))
                .toArray();
        if (!Arrays.stream(weights).allMatch(Double::isFinite)) {
            throw new UnfitModelException(
                    "Some control had no chance of being drawn, so the sets are not those of this cohort.");
        }
        if (partial) {
            warnings.add(
                    Words.count(sampled.length - rows.length, "sampled person", "sampled people") + " of "
                            + sampled.length + " had not been measured. "
                            + (model.estimation().estimator() != Estimator.FULL_LIKELIHOOD
                                    ? "Those like them in stratum, case status, time and covariates stand in for them, which is valid if being measured depends on nothing more."
                                    : "They count like those who were not sampled, which is valid if being measured does not depend on the value."));
        }
    }

    /** For anyone in the cohort, the share who were measured among the sampled people like them. */
    double response(int row) {
        ResponseClasses.Response like = classOf(row);
        return like == null ? 1 : like.share();
    }

    /** Whether a case lies among risk sets that the lab has not come to. */
    boolean isNotReached(int row) {
        ResponseClasses.Response like = classOf(row);
        return like != null && like.notReached;
    }

    /** What sampling and non-response add to the covariance of some totals, whose weighted terms are in the order of the rows. */
    double[][] covariance(double[][] terms) {
        double[][] covariance = inclusion.covariance(rows, terms, response);
        double[] deviation = new double[terms.length];
        for (List<Integer> members : likes.values()) {
            double share = (1 - response[members.get(0)]) * members.size() / Math.max(1, members.size() - 1);
            double[] mean = Arrays.stream(terms)
                    .mapToDouble(term -> members.size() < 2
                            ? 0
                            : members.stream().mapToDouble(i -> term[i]).sum() / members.size())
                    .toArray();
            for (int i : share > 0 ? members : List.<Integer>of()) {
                Arrays.setAll(deviation, a -> terms[a][i] - mean[a]);
                Matrices.addOuter(covariance, share, deviation, 0);
            }
        }
        Matrices.mirror(covariance);
        return covariance;
    }

    private ResponseClasses.@Nullable Response classOf(int row) {
        return requireNonNull(classes.get(kindOf(row))).of(row);
    }

    private Kind kindOf(int row) {
        return isOwnCase.get(row) ? Kind.OWN_CASE : inclusion.isCase(row) ? Kind.OTHER_CASE : Kind.NON_CASE;
    }
}
