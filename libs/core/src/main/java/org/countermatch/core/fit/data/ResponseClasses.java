package org.countermatch.core.fit.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.TimeAxis;
import org.countermatch.core.sampling.inclusion.Inclusion;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/**
 * Groups of sampled people within which being measured looks like chance. They start as the design's strata. A lab works in some
 * order, so they are then split, as a classification tree is, wherever the share who were measured changes beyond doubt with the time
 * or with a variable that is known for everyone.
 */
final class ResponseClasses {
    /** Of twice the log likelihood ratio. By chance, the best of a variable's cuts passes it about once in 2,000 samples. */
    private static final double BEYOND_DOUBT = 20;

    /** Where fewer are expected to be measured, none is in one class of twenty. */
    private static final double FEW_EXPECTED = 3;

    private static final int MOST_LEVELS = 100;
    private static final int MOST_DEPTH = 12;

    /** How many of a class were asked, and how many measured. Two classes are never equal. */
    static final class Response {
        int asked;
        int measured;

        /** Whether nobody of any stratum was measured at its times, or in its matching stratum, so that whole risk sets are to come. */
        boolean notReached;

        double share() {
            return (double) measured / asked;
        }

        private void add(int people, boolean isMeasured) {
            asked += people;
            measured += isMeasured ? people : 0;
        }

        private double logLikelihood() {
            return measured == 0 || measured == asked
                    ? 0
                    : measured * Math.log(share()) + (asked - measured) * Math.log1p(-share());
        }
    }

    /** @param ofRiskSet whether a case's value says which risk set is theirs */
    private record Feature(IntToDoubleFunction values, boolean ofRiskSet) {
        /** A missing value comes first. */
        double of(int row) {
            double value = values.applyAsDouble(row);
            return Double.isNaN(value) ? Double.NEGATIVE_INFINITY : value;
        }
    }

    private record Cut(Feature feature, double last, double gain) {
        boolean isBelow(int row) {
            return feature.of(row) <= last;
        }
    }

    private interface Node {
        @Nullable
        Response of(int row);
    }

    private final Inclusion inclusion;
    private final IntPredicate measured;
    private final List<Feature> features = new ArrayList<>();
    private final Node root;

    /**
     * @param asked people of one kind: the model's cases, the other cases, or the non-cases
     * @param covariates those of the model
     */
    ResponseClasses(
            Inclusion inclusion, int[] asked, IntPredicate measured, List<Variable> match, List<Variable> covariates) {
        this.inclusion = inclusion;
        this.measured = measured;
        TimeAxis axis = inclusion.axis();
        // Of equally good cuts the first is taken, and one between risk sets loses the least.
        features.add(new Feature(axis::exit, true));
        match.forEach(variable -> addFeatures(variable, asked, true));
        features.add(new Feature(axis.people()::exit, false));
        features.add(new Feature(axis.people()::entry, false));
        covariates.forEach(variable -> addFeatures(variable, asked, false));
        root = grow(asked, false, 0);
    }

    /** Of anyone of that kind, sampled or not. Null if nobody like them was sampled. */
    @Nullable
    Response of(int row) {
        return root.of(row);
    }

    private void addFeatures(Variable variable, int[] asked, boolean ofRiskSet) {
        if (variable.measured() || variable.changes()) {
            return;
        }
        Cohort people = inclusion.axis().people();
        Variable.Fixed column = variable.asColumn().orElseThrow();
        if (variable.asCategory().isEmpty()) {
            features.add(new Feature(people.column(column)::number, ofRiskSet));
            return;
        }
        Arrays.stream(asked)
                .boxed()
                .flatMap(row -> Stream.ofNullable(people.value(row, column)))
                .distinct()
                .limit(MOST_LEVELS)
                .forEach(level -> features.add(new Feature(
                        row -> Objects.equals(people.value(row, column), level) ? 1 : 0, ofRiskSet)));
    }

    private Node grow(int[] rows, boolean betweenRiskSets, int depth) {
        Map<String, Response> strata = count(rows);
        boolean mixed = strata.values().stream().anyMatch(each -> each.logLikelihood() < 0);
        Cut best = null;
        for (Feature feature : mixed && depth < MOST_DEPTH ? features : List.<Feature>of()) {
            Cut cut = bestCut(feature, rows);
            best = cut.gain() > (best == null ? BEYOND_DOUBT : best.gain() + 1e-6) ? cut : best;
        }
        if (best == null && depth > 0 && isEmptyByChance(strata, rows)) {
            Response pooled = new Response();
            Arrays.stream(rows).forEach(row -> pooled.add(1, measured.test(row)));
            return row -> pooled;
        }
        if (best == null) {
            boolean notReached = betweenRiskSets && Arrays.stream(rows).noneMatch(measured);
            strata.values().forEach(each -> each.notReached = notReached);
            return row -> strata.get(inclusion.stratum(row));
        }
        Cut cut = best;
        boolean between = cut.feature().ofRiskSet();
        Node below = grow(Arrays.stream(rows).filter(cut::isBelow).toArray(), between, depth + 1);
        Node above = grow(Arrays.stream(rows).filter(row -> !cut.isBelow(row)).toArray(), between, depth + 1);
        return row -> (cut.isBelow(row) ? below : above).of(row);
    }

    /** Cuts can leave a stratum so few people that none is measured, though the other strata's share holds for it too. */
    private boolean isEmptyByChance(Map<String, Response> strata, int[] rows) {
        double share = (double) Arrays.stream(rows).filter(measured).count() / rows.length;
        List<Response> empty =
                strata.values().stream().filter(each -> each.measured == 0).toList();
        return share > 0 && !empty.isEmpty() && empty.stream().allMatch(each -> each.asked * share < FEW_EXPECTED);
    }

    /** Each stratum has its own shares on either side, so a cut gains nothing by telling the strata apart. */
    private Cut bestCut(Feature feature, int[] rows) {
        int[] inOrder = Arrays.stream(rows)
                .boxed()
                .sorted(Comparator.comparingDouble(feature::of))
                .mapToInt(Integer::intValue)
                .toArray();
        Map<String, Response> above = count(rows);
        Map<String, Response> below = new HashMap<>();
        // With a share for each stratum, a cut gains about one for each by chance alone.
        double gain = 1.0 - above.size();
        Cut best = new Cut(feature, 0, 0);
        for (int i = 0; i + 1 < inOrder.length; i++) {
            String stratum = inclusion.stratum(inOrder[i]);
            Response from = Objects.requireNonNull(above.get(stratum));
            Response to = below.computeIfAbsent(stratum, absent -> new Response());
            gain -= 2 * (from.logLikelihood() + to.logLikelihood());
            from.add(-1, measured.test(inOrder[i]));
            to.add(1, measured.test(inOrder[i]));
            gain += 2 * (from.logLikelihood() + to.logLikelihood());
            if (gain > best.gain() && feature.of(inOrder[i]) < feature.of(inOrder[i + 1])) {
                best = new Cut(feature, feature.of(inOrder[i]), gain);
            }
        }
        return best;
    }

    private Map<String, Response> count(int[] rows) {
        Map<String, Response> strata = new HashMap<>();
        for (int row : rows) {
            strata.computeIfAbsent(inclusion.stratum(row), absent -> new Response())
                    .add(1, measured.test(row));
        }
        return strata;
    }
}
