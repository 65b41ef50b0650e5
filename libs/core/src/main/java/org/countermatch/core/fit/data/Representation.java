package org.countermatch.core.fit.data;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.fit.algebra.Matrices;
import org.countermatch.core.sampling.inclusion.Inclusion;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.model.Model;
import org.jspecify.annotations.Nullable;

/**
 * How well a weighted sample stands for the risk sets that a fit uses. Each of the n people in a risk set is 1 / n of it, and has a
 * chance p of being in the fit.
 *
 * @param missing the mean share of a risk set that has p = 0, or that of the cases. The hazard is too high by about as much
 * @param noise the mean of Σ (1 − p) / p / n², which is the relative variance of a risk set's weighted size. The likelihood divides by
 *     that size, so its bias grows with this, however many risk sets there are. Tiny chances raise it, and so do fine strata
 * @param cases how many risk sets there are
 */
public record Representation(double missing, double noise, int cases) {
    /** The limits are from RepresentationSimulationTest. Up to these the bias is about 2%, which passes in a study of any size. */
    static final double HARMLESS_MISSING = 0.02;

    private static final double HARMLESS_NOISE = 0.01;

    /** Of either measure times the root of the number of cases, which is about its bias in standard errors of a crude rate. */
    private static final double MOST_BY_ROOT = 0.7;

    private static final double MOST_MISSING = 0.05;

    /** With fewer controls the standard errors are too small, so a fit waits for so many, or for half of the design's. */
    private static final double AMPLE_CONTROLS = 50;

    /** With calipers each person's chance takes a pass over the sets, so the shares are taken from about so many people. */
    private static final int ENOUGH_PEOPLE = 50_000;

    /** Why the design cannot be weighted, as the start of a sentence. */
    public Optional<String> ofDesign() {
        return fault("since those people had no chance of being drawn", mostNoise());
    }

    /** Why those who are measured so far cannot be weighted, as the start of a sentence. */
    public Optional<String> ofResponse(Representation drawn) {
        return fault(
                "since nobody like them has been measured",
                Math.min(mostNoise(), Math.max(1 / AMPLE_CONTROLS, 2 * drawn.noise)));
    }

    private double mostNoise() {
        return Math.max(HARMLESS_NOISE, MOST_BY_ROOT / Math.sqrt(cases));
    }

    private Optional<String> fault(String whyMissing, double mostNoise) {
        double mostMissing = Math.min(MOST_MISSING, Math.max(HARMLESS_MISSING, MOST_BY_ROOT / Math.sqrt(cases)));
        if (missing > mostMissing) {
            return Optional.of(String.format(
                    Locale.ROOT,
                    "Nobody stands for %.1f%% of the risk sets or of a stratum in them, %s. Above %.1f%% that biases a weighted fit",
                    100 * missing,
                    whyMissing,
                    100 * mostMissing));
        }
        return noise > mostNoise
                ? Optional.of(String.format(
                        Locale.ROOT,
                        "Each risk set rests on the equivalent of %.1f controls. Below %.1f that biases a weighted fit",
                        1 / noise,
                        1 / mostNoise))
                : Optional.empty();
    }

    /** What non-response adds to a sample as it was drawn, for an estimator that the design's own gaps do not bias. */
    public Representation beyond(Representation drawn, Respondents respondents) {
        Inclusion inclusion = respondents.inclusion;
        ToLongFunction<int[]> controls = rows ->
                Arrays.stream(rows).filter(row -> !inclusion.isCase(row)).count();
        return new Representation(
                missing - drawn.missing,
                1.0 / Math.max(1, controls.applyAsLong(respondents.rows))
                        - 1.0 / Math.max(1, controls.applyAsLong(inclusion.sampled())),
                cases);
    }

    /** The places that a cohort has in the risk sets of a model's cases. */
    public static final class RiskSets {
        private final Inclusion inclusion;
        private final SpanRows spans;
        private final int[] people;
        /** By row of the spans: how many of the cohort it is, where the data has only those sampled. */
        private final double[] counts;

        private final double[] sizes;
        /** The rows of the spans from which the shares are taken, with the chance that each is sampled, and its stratum. */
        private final int[] taken;

        private final double[] chances;
        private final List<String> strata;
        private final boolean strataInModel;

        public RiskSets(Study study, Model model, Horizon horizon, Inclusion inclusion) {
            this.inclusion = inclusion;
            Cohort cohort = inclusion.axis().people();
            CohortRows rows = new CohortRows(
                    study, Subset.knownOfAll(model), List.of(), inclusion.axis(), cohort.rowsById(), horizon, false);
            spans = rows.spans;
            people = spans.people();
            counts = study.cohortSize() == null
                    ? Matrices.ones(people.length)
                    : Arrays.stream(people)
                            .mapToDouble(row -> inclusion.isSampled(row) ? 1 / inclusion.probability(row) : 0)
                            .toArray();
            double[] changes = new double[rows.instants.size() + 1];
            for (int row = 0; row < people.length; row++) {
                changes[spans.first(row)] += counts[row];
                changes[spans.last(row) + 1] -= counts[row];
            }
            sizes = new double[rows.instants.size()];
            Arrays.setAll(sizes, instant -> changes[instant] + (instant == 0 ? 0 : sizes[instant - 1]));
            int step = study.design().calipers().isEmpty() ? 1 : 1 + cohort.size() / ENOUGH_PEOPLE;
            taken = IntStream.range(0, people.length)
                    .filter(row -> step == 1
                            || new SplittableRandom(cohort.id(people[row]).hashCode()).nextInt(step) == 0)
                    .toArray();
            chances = Arrays.stream(taken)
                    .parallel()
                    .mapToDouble(row -> inclusion.probability(people[row]))
                    .toArray();
            strata = Arrays.stream(taken)
                    .mapToObj(row -> inclusion.stratum(people[row]))
                    .toList();
            strataInModel = model.named().contains(study.design().scheme().by());
        }

        /** As it would be with the whole sample measured. */
        public Representation asDrawn() {
            return of(null);
        }

        public Representation asMeasured(Respondents respondents) {
            return of(respondents);
        }

        /**
         * A small stratum can hold much of the risk, so the strata also count by their shares of the cases. One that has a coefficient
         * of its own counts in full.
         */
        private Representation of(@Nullable Respondents respondents) {
            Map<String, Stratum> byStratum = new TreeMap<>();
            double[] failures = new double[sizes.length];
            for (int row = 0; row < people.length; row++) {
                if (spans.fails(row) && !(respondents != null && respondents.isNotReached(people[row]))) {
                    failures[spans.last(row)]++;
                    Stratum stratum = byStratum.computeIfAbsent(inclusion.stratum(people[row]), any -> new Stratum());
                    stratum.cases++;
                    stratum.missingCases += respondents != null && respondents.response(people[row]) == 0 ? 1 : 0;
                }
            }
            double[] places = running(failures, 1);
            double[] squares = running(failures, 2);
            Stratum all = new Stratum();
            double noise = 0;
            for (int i = 0; i < taken.length; i++) {
                int row = taken[i];
                double chance = chances[i] * (respondents != null ? respondents.response(people[row]) : 1);
                double own = counts[row] * (places[spans.last(row) + 1] - places[spans.first(row)]);
                all.add(own, chance);
                byStratum.computeIfAbsent(strata.get(i), any -> new Stratum()).add(own, chance);
                if (chance > 0) {
                    noise +=
                            counts[row] * (squares[spans.last(row) + 1] - squares[spans.first(row)]) * (1 / chance - 1);
                }
            }
            int cases = (int) Arrays.stream(failures).sum();
            double byCases = 0;
            for (Stratum stratum : byStratum.values()) {
                byCases = strataInModel
                        ? Math.max(byCases, stratum.cases == 0 ? 0 : stratum.missing())
                        : byCases + stratum.missing() * stratum.cases / Math.max(1, cases);
            }
            return new Representation(Math.max(all.missing(), byCases), all.places > 0 ? noise / all.places : 0, cases);
        }

        /** The sums of failures / size^power over the instants before each. */
        private double[] running(double[] failures, int power) {
            double[] sums = new double[sizes.length + 1];
            for (int instant = 0; instant < sizes.length; instant++) {
                sums[instant + 1] = sums[instant]
                        + (failures[instant] == 0 ? 0 : failures[instant] / Math.pow(sizes[instant], power));
            }
            return sums;
        }
    }

    private static final class Stratum {
        double places;
        double missingPlaces;
        int cases;
        int missingCases;

        void add(double own, double chance) {
            places += own;
            missingPlaces += chance == 0 ? own : 0;
        }

        double missing() {
            return Math.max(places > 0 ? missingPlaces / places : 0, (double) missingCases / Math.max(1, cases));
        }
    }
}
