package org.countermatch.core.fit.analysis;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.Parallel;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.fit.AnalyteFit;
import org.countermatch.core.fit.Details;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.EstimateBasis;
import org.countermatch.core.fit.UnfitModelException;
import org.countermatch.core.fit.estimator.EstimatorResult;
import org.countermatch.core.panel.PanelColumns;
import org.countermatch.core.panel.PanelData;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.variable.Panel;
import org.countermatch.core.study.variable.Plate;

/**
 * Fits a model once for each analyte of its panel. Most take {@link SharedSets}, and the rest the route of any other model, which gives the same numbers.
 *
 * <p>What all analytes share is worked out on people whose value of the panel is their place among its columns.
 */
final class PanelScan {
    /** Beyond so many ways in which the analytes are spread over plates, the covariates are no longer shared. */
    private static final int MOST_LAYOUTS = 64;

    private final Analysis analysis;
    private final Panel panel;
    private final PanelColumns people;
    private final Map<String, Integer> labels;
    private final boolean bySets;
    private final boolean byPlate;
    private final Model written;
    private final Model whole;
    private final Queue<Overlay> idle = new ConcurrentLinkedQueue<>();
    private final Map<List<String>, Optional<SharedSets>> shared = new ConcurrentHashMap<>();

    /** @param whole the model of whose members each analyte takes its cuts */
    PanelScan(Analysis analysis, Model written, Model whole) {
        this.analysis = analysis;
        this.written = written;
        this.whole = whole;
        panel = written.panel().orElseThrow();
        PanelData data = analysis.panels().of(panel);
        people = new PanelColumns(data, sampled());
        labels = data.labels();
        bySets = analysis.hasSets() && !written.estimation().needsCohort();
        byPlate =
                Stream.of(written, whole).anyMatch(model -> model.allVariables().contains(Plate.BATCH));
    }

    FittedModel fit(Estimate.Key key) {
        if (people.ids.isEmpty()) {
            int sets = analysis.everyone() ? 0 : analysis.sets().size();
            Estimate none = new EstimateBasis(
                            key,
                            new Estimate.Counts(sets, 0, Map.of()),
                            analysis.study().warnings(written))
                    .without(
                            Estimate.Status.NO_DATA,
                            "Nobody in the sample has a value of the panel " + panel.name() + " yet.");
            return new FittedModel(
                    analysis, written, none.by(written.estimation().estimator()), Map.of());
        }
        Analysis placed = placed(people.plates(labels.values().iterator().next()));
        List<String> advice = new ArrayList<>();
        CutsAndKnots settling = new CutsAndKnots();
        Model model = settling.of(
                written,
                factor -> !factor.inputs().contains(panel),
                () -> placed.members(written)::participants,
                advice::add);
        AnalyteCuts cuts = new AnalyteCuts(panel, model, () -> placed.members(whole));
        AtomicInteger done = new AtomicInteger();
        List<AnalyteFit> rows = Parallel.map(List.copyOf(labels.entrySet()), analyte -> {
            AnalyteFit row = fit(cuts, analyte.getKey(), analyte.getValue());
            analysis.panels()
                    .progress()
                    .accept(key.model() + ": fitted " + done.incrementAndGet() + " of " + labels.size() + " analytes");
            return row;
        });
        Estimate estimate = ScanResult.of(
                key,
                model,
                rows,
                fitMostComplete(cuts, rows, key),
                analysis.study().warnings(written));
        return new FittedModel(
                placed,
                model,
                estimate.with(estimate.details().withFindings(settling.fromData(model), List.of(), List.of(), advice)),
                Map.of());
    }

    private Predicate<String> sampled() {
        if (analysis.everyone()) {
            Cohort cohort = requireNonNull(analysis.cohort()).people;
            return id -> cohort.rowOf(id) >= 0 && cohort.isEnrolled(cohort.rowOf(id));
        }
        return analysis.sets().stream()
                .flatMap(set -> set.members().stream())
                .map(Member::id)
                .collect(Collectors.toSet())::contains;
    }

    private Analysis placed(List<String> plates) {
        return new Overlay(analysis, true, !bySets)
                .with(values(
                        IntStream.range(0, people.ids.size()).asDoubleStream().toArray(), plates));
    }

    private List<Overlay.Values> values(double[] numbers, List<String> plates) {
        Overlay.Values own = Overlay.Values.ofNumbers(panel, people, numbers);
        return byPlate ? List.of(own, Overlay.Values.ofPlates(people, plates)) : List.of(own);
    }

    private AnalyteFit fit(AnalyteCuts cuts, String label, int analyte) {
        double[] values = people.values(analyte);
        AnalyteRow row = new AnalyteRow(label, people.quality(analyte, values));
        if (row.quality().missing() == 1) {
            return row.without(Estimate.Status.NO_DATA, 0, "Nobody in the sample has a value of it.");
        }
        List<String> plates = byPlate ? people.plates(analyte) : List.of();
        try {
            Model model = cuts.settled(values);
            return sharedBy(model, plates)
                    .flatMap(sets -> sets.fit(model, values, row))
                    .orElseGet(() -> row.of(
                            model,
                            alone(values, plates, own -> own.fit(model, true).estimate())));
        } catch (UnfitModelException e) {
            return row.without(Estimate.Status.FAILED, 0, String.valueOf(e.getMessage()));
        }
    }

    private Optional<SharedSets> sharedBy(Model model, List<String> plates) {
        if (!bySets || (shared.size() >= MOST_LAYOUTS && !shared.containsKey(plates))) {
            return Optional.empty();
        }
        // Two threads may both work it out, which does no harm. A lock could be met again by a thread that helps
        // another while it waits.
        Optional<SharedSets> known = shared.getOrDefault(plates, null);
        if (known == null) {
            known = SharedSets.of(placed(plates), model);
            shared.put(plates, known);
        }
        return known;
    }

    private Estimate alone(double[] values, List<String> plates, Function<Analysis, Estimate> fit) {
        Overlay overlay = Objects.requireNonNullElseGet(idle.poll(), () -> new Overlay(analysis, bySets, !bySets));
        try {
            return fit.apply(overlay.with(values(values, plates)))
                    .by(written.estimation().estimator());
        } finally {
            idle.add(overlay);
        }
    }

    /** It stands for all in the counts of sets, the method, and what there is to say of the covariates. */
    private Estimate fitMostComplete(AnalyteCuts cuts, List<AnalyteFit> rows, Estimate.Key key) {
        AnalyteFit best = Collections.max(
                rows,
                Comparator.<AnalyteFit, Boolean>comparing(row -> row.status() == Estimate.Status.CONVERGED)
                        .thenComparingInt(AnalyteFit::setsUsed));
        int analyte = requireNonNull(labels.get(best.name()));
        double[] values = people.values(analyte);
        try {
            Model model = cuts.settled(values);
            return alone(values, people.plates(analyte), own -> checked(own, model));
        } catch (UnfitModelException e) {
            return Estimate.failed(key, analysis.sets().size(), String.valueOf(e.getMessage()))
                    .by(written.estimation().estimator());
        }
    }

    /** Briefly, but with a warning where the design's strata add to the model. */
    private static Estimate checked(Analysis analysis, Model model) {
        EstimatorResult fitted = analysis.fit(model, false);
        Estimate estimate = fitted.estimate().by(model.estimation().estimator());
        return !analysis.isStratified() || estimate.coefficients().isEmpty()
                ? estimate
                : estimate.warning(Checks.warnings(
                        new Checks(analysis, new FittedModel(analysis, model, estimate, fitted.levels()), advice -> {})
                                .all().stream()
                                        .filter(check -> check.kind() == Details.Check.Kind.STRATA)
                                        .toList()));
    }
}
