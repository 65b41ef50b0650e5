package org.countermatch.core.sampling.inclusion;

import static java.util.Objects.requireNonNull;

import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.ToIntFunction;
import org.countermatch.core.InputError;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.sampling.pool.Stratifier;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.design.CaseCohort;
import org.countermatch.core.study.design.CohortSize;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/** Tells case-cohort data that has only those sampled from a whole cohort, and holds it against the size that the study gives. */
public final class SampleOnly {
    /** In standard deviations, how far the cases of a true cohort can fall short of their share in the subcohort. */
    private static final double BEYOND_CHANCE = 4;

    private static final class Counts {
        int cases;
        int casesInSubcohort;
        int others;
        int othersInSubcohort;
    }

    private final Map<String, Counts> strata = new TreeMap<>();

    private SampleOnly(CaseCohort scheme, Variable subcohort, Cohort people) {
        Stratifier stratifier = Stratifier.of(scheme);
        Variable by = scheme.by();
        for (int row = 0; row < people.size(); row++) {
            if (people.isEnrolled(row)) {
                Counts counts = strata.computeIfAbsent(
                        by == null ? Stratifier.ONLY : stratifier.stratumOf(value(people, row, by)),
                        absent -> new Counts());
                int marked = isMarked(people, row, subcohort) ? 1 : 0;
                if (people.hasEvent(row)) {
                    counts.cases++;
                    counts.casesInSubcohort += marked;
                } else {
                    counts.others++;
                    counts.othersInSubcohort += marked;
                }
            }
        }
    }

    /** Why these people cannot be weighted up to their cohort, if there is a reason. */
    public static Optional<String> objection(Study study, Cohort people) {
        if (!study.hasDesign() || !(study.design().scheme() instanceof CaseCohort scheme)) {
            return Optional.empty();
        }
        CohortSize size = scheme.cohortSize();
        return Optional.ofNullable(scheme.subcohort())
                .map(subcohort -> new SampleOnly(scheme, subcohort, people))
                .flatMap(data -> size == null ? data.unsized() : data.against(size, scheme.by()));
    }

    /** Refuses people to whom there is an {@link #objection}. */
    public static void check(Study study, Cohort people) {
        objection(study, people).ifPresent(why -> {
            throw new InvalidInputException(new InputError(null, null, "design." + CohortSize.KEY, why));
        });
    }

    static boolean isMarked(Cohort people, int row, Variable subcohort) {
        return Boolean.TRUE.equals(CaseCohort.marks(value(people, row, subcohort)));
    }

    /** A subcohort is drawn without regard to who becomes a case, so in a whole cohort it has like shares of the cases and the others. */
    private Optional<String> unsized() {
        double expected = 0;
        double variance = 0;
        for (Counts counts : strata.values()) {
            int all = counts.cases + counts.others;
            double share = (double) (counts.casesInSubcohort + counts.othersInSubcohort) / all;
            expected += counts.cases * share;
            variance += share * (1 - share) * counts.cases * counts.others / Math.max(1, all - 1);
        }
        int cases = total(counts -> counts.cases);
        int casesIn = total(counts -> counts.casesInSubcohort);
        int others = total(counts -> counts.others);
        int othersIn = total(counts -> counts.othersInSubcohort);
        boolean sampleOnly = casesIn < cases
                && (othersIn == others
                        || (othersIn > others / 2.0 && expected - casesIn > BEYOND_CHANCE * Math.sqrt(variance)));
        return !sampleOnly
                ? Optional.empty()
                : Optional.of(
                        "The subcohort has " + othersIn + " of the " + others + " non-cases but " + casesIn
                                + " of the " + cases + " cases, so the data has only those who were sampled."
                                + " Give design.cohortSize: how many people the cohort had, in each stratum if there are such.");
    }

    private Optional<String> against(CohortSize size, @Nullable Variable by) {
        size.byStratum().keySet().forEach(label -> strata.putIfAbsent(label, new Counts()));
        for (Map.Entry<String, Counts> stratum : strata.entrySet()) {
            Counts counts = stratum.getValue();
            Integer stated = size.byStratum().get(stratum.getKey());
            String where = by == null ? "" : " for the stratum " + Words.quote(stratum.getKey()) + " of " + by.name();
            if (stated == null) {
                return Optional.of("design.cohortSize has no number" + where + ". Add one.");
            }
            if (stated < counts.cases + counts.others) {
                return Optional.of("design.cohortSize is " + stated + where + ", but the data has "
                        + (counts.cases + counts.others)
                        + " people. Give the size of the whole cohort, and not that of the subcohort.");
            }
            if (counts.othersInSubcohort == 0 && stated > counts.cases && total(each -> each.cases) > 0) {
                return Optional.of("design.cohortSize is " + stated + where
                        + ", but the subcohort has no non-case to stand for them. Send its rows, or merge strata.");
            }
        }
        return Optional.empty();
    }

    private int total(ToIntFunction<Counts> count) {
        return strata.values().stream().mapToInt(count).sum();
    }

    private static Object value(Cohort people, int row, Variable variable) {
        return requireNonNull(people.value(row, variable.asColumn().orElseThrow()));
    }
}
