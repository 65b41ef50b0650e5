package org.countermatch.core.plan;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Job;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.MergedTimes;
import org.countermatch.core.cohort.TimeAxis;
import org.countermatch.core.document.Section;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.Fitter;
import org.countermatch.core.fit.SampledCohort;
import org.countermatch.core.fit.analysis.BrokenCalipers;
import org.countermatch.core.plan.TrialResults.Outcome;
import org.countermatch.core.sampling.Footprint;
import org.countermatch.core.sampling.Sampler;
import org.countermatch.core.sampling.pool.StrataResolution;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.TimesNeeded;
import org.countermatch.core.study.WrittenStudy;
import org.countermatch.core.study.design.Caliper;
import org.countermatch.core.study.design.CohortSize;
import org.countermatch.core.study.model.Estimator;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.table.RowLayout;
import org.countermatch.core.study.table.SubjectColumn;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/** Designs compared by drawing each of them many times from a real cohort, with the product's own sampler and fitter. */
public final class CohortPlan {
    /** The keys that name files, which the caller reads. */
    public static final List<String> TABLES = List.of("cohort", "history", "exposures", "measurements", "records");

    private static final int MOST_DESIGNS = 20;
    private static final int MOST_TRIALS = 100_000;

    private final Study whole;
    private final List<Study> candidates = new ArrayList<>();
    private final String model;
    private final int trials;
    private final long seed;
    private final @Nullable Scenario scenario;

    /**
     * One coefficient under one design, over the trials that converged.
     *
     * @param reference the true value if the variable is simulated, and otherwise the full cohort's estimate
     * @param efficiency the full cohort's variance over the mean variance
     * @param meanSquaredError about the reference. On a real variable, whose draws share one cohort, it is the squared
     *     bias plus the mean variance
     * @param power how often the profile bounds exclude zero
     */
    public record Performance(
            String name,
            double reference,
            Mean estimate,
            Mean se,
            Mean efficiency,
            Mean meanSquaredError,
            Mean coverage,
            Mean power) {}

    /**
     * One design.
     *
     * @param failures trials in which its fit, or the full cohort's, did not converge
     */
    public record Compared(
            String design,
            int failures,
            Mean peopleMeasured,
            @Nullable Mean likelihoodRatio,
            List<Performance> coefficients) {}

    /** The answer to a plan on a cohort. */
    public record Answer(int trials, long seed, List<Compared> designs, Compared fullCohort, List<String> warnings)
            implements PlanAnswer {
        @Override
        public List<Map<String, @Nullable Object>> rows() {
            List<Map<String, @Nullable Object>> rows = new ArrayList<>();
            Stream.concat(designs.stream(), Stream.of(fullCohort))
                    .forEach(each -> each.coefficients.forEach(coefficient -> {
                        Map<String, @Nullable Object> row = new LinkedHashMap<>();
                        row.put("design", each.design);
                        row.put("parameter", coefficient.name);
                        row.put("measured", each.peopleMeasured.value());
                        row.put("efficiency", coefficient.efficiency.value());
                        row.put("estimate", coefficient.estimate.value());
                        row.put("se", coefficient.se.value());
                        row.put("likelihoodRatio", each.likelihoodRatio == null ? null : each.likelihoodRatio.value());
                        row.put("meanSquaredError", coefficient.meanSquaredError.value());
                        row.put("coverage", coefficient.coverage.value());
                        row.put("power", coefficient.power.value());
                        rows.add(row);
                    }));
            return rows;
        }

        @Override
        public String measuredAs() {
            return "Distinct people measured";
        }
    }

    /** Checks a plan's document, whose "study" is a study's document. */
    public CohortPlan(Map<?, ?> document) {
        Section section = new Section("", document);
        TABLES.forEach(section::has);
        Map<String, Object> definition = new LinkedHashMap<>(section.section("study", Section::unread));
        definition.putIfAbsent("id", "plan");
        List<Map<String, Object>> designs = section.sections("designs", MOST_DESIGNS, Section::unread);
        Map<Object, Object> named = new HashMap<>();
        if (definition.get("models") instanceof Map<?, ?> models) {
            definition.put("models", withoutEstimators(models, named));
        }
        Map<String, Object> yardstick = new HashMap<>(designs.get(0));
        yardstick.keySet().retainAll(Set.of("base", "ties", "periodYears"));
        if (definition.get("design") instanceof Map<?, ?> own && own.get("match") != null) {
            yardstick.put(
                    "match",
                    own.get("match") instanceof List<?> match
                            ? match.stream()
                                    .filter(item -> !(item instanceof Map))
                                    .toList()
                            : own.get("match"));
        }
        if (Stream.concat(Stream.ofNullable(definition.get("design")), designs.stream())
                .anyMatch(design -> design instanceof Map<?, ?> keys && keys.get(CohortSize.KEY) != null)) {
            throw section.error(
                    "study", "has a cohortSize, but a plan draws from the whole cohort, and needs its file");
        }
        yardstick.put("type", "fullCohort");
        definition.put("design", yardstick);
        whole = Study.of(definition);

        if (whole.models().isEmpty()) {
            throw section.error("study", "needs a model");
        }
        model = section.has("model")
                ? section.choice(
                        "model", whole.models().keySet().stream().collect(Collectors.toMap(name -> name, name -> name)))
                : whole.models().keySet().iterator().next();
        if (requireNonNull(whole.models().get(model)).variables().stream().anyMatch(Variable::readsPanel)) {
            throw section.error(
                    "model", "reads a panel, which a plan cannot. Plan for one analyte, declared as a measured number");
        }
        List<Object> estimators = new ArrayList<>(section.distinctTexts("estimators"));
        Stream.ofNullable(named.get(model)).filter(own -> estimators.isEmpty()).forEach(estimators::add);
        for (Map<String, Object> design : designs) {
            Study candidate = whole.with(design, "design");
            WrittenStudy.checked(candidate.without("models"));
            List<Object> usable = estimators.stream()
                    .filter(each -> candidate.design().scheme().drawsSets()
                            || !each.equals(Words.camelCase(Estimator.CONDITIONAL)))
                    .toList();
            candidates.addAll(
                    usable.isEmpty()
                            ? List.of(candidate)
                            : usable.stream()
                                    .map(each -> candidate.with(each, "models", model, "estimator"))
                                    .toList());
        }
        trials = section.has("trials") ? section.integer("trials", 2, MOST_TRIALS) : 100;
        seed = section.has("seed") ? section.longInteger("seed") : 1;
        Study study = whole;
        scenario = section.has("simulate") ? section.section("simulate", inner -> new Scenario(inner, study)) : null;
        if (scenario != null
                && (whole.design().base() != null || !modelOf(whole).excess().isEmpty())) {
            throw section.error("simulate", "needs failure times and a log-linear model");
        }
        if (scenario != null && !modelOf(whole).estimation().outcome().isEmpty()) {
            throw section.error("simulate", "makes one kind of case, so the model cannot have an outcome of its own");
        }
        if (scenario != null && whole.rows() == RowLayout.INTERVALS) {
            throw section.error("simulate", "needs one row for each person, not start-stop rows");
        }
        section.finish();
    }

    /** The yardstick is a Cox fit to everyone, whatever estimators the models name. Those go into the map. */
    private static Map<Object, Object> withoutEstimators(Map<?, ?> models, Map<Object, Object> named) {
        Map<Object, Object> plain = new LinkedHashMap<>(models);
        models.forEach((name, model) -> {
            if (model instanceof Map<?, ?> keys && keys.get("estimator") != null) {
                Map<Object, Object> rest = new LinkedHashMap<>(keys);
                named.put(name, rest.remove("estimator"));
                plain.put(name, rest);
            }
        });
        return plain;
    }

    /** The study to read the cohort's files with. It has the birth if a design's caliper needs that. */
    public Study study() {
        String birth = SubjectColumn.BIRTH.key();
        return candidates.stream().anyMatch(TimesNeeded::birth) && !TimesNeeded.birth(whole)
                ? whole.with(whole.column(SubjectColumn.BIRTH), "columns", birth)
                : whole;
    }

    /** The variables that the model or any design uses. */
    public List<Variable> variables() {
        return Stream.concat(
                        modelOf(whole).variables().stream(),
                        candidates.stream().flatMap(study -> study.design().variables().stream()))
                .distinct()
                .toList();
    }

    public int trials() {
        return trials;
    }

    public int draws() {
        return trials * candidates.size();
    }

    /** {@code progress} is told how many trials are done, from any thread. */
    public Answer answer(Cohort people, IntConsumer progress) {
        TimeAxis axis = new TimeAxis(people, whole.timescale(), MergedTimes.DISTINCT);
        List<FollowUp> cohort = Arrays.stream(people.rowsById())
                .filter(people::isEnrolled)
                .mapToObj(row -> requireNonNull(axis.followUp(row)))
                .toList();
        Estimate real = scenario == null ? fit(whole.withSeed(seed), people).estimate : null;
        if (real != null && real.status() != Estimate.Status.CONVERGED) {
            throw new InvalidInputException(
                    "the model cannot be fitted to the whole cohort, so there is nothing to compare with; give the costly"
                            + " variable for everyone, or simulate it. "
                            + real.warnings().get(0));
        }
        if (real != null) {
            checkYardstick(people);
        }
        List<List<Outcome>> outcomes = Trials.run(
                trials,
                seed,
                random -> {
                    Cohort trial = scenario == null ? people : scenario.simulate(people, cohort, random);
                    long drawSeed = random.nextLong();
                    List<Outcome> row = new ArrayList<>(List.of(Outcome.of(
                            cohort.size(), real != null ? real : fit(whole.withSeed(drawSeed), trial).estimate)));
                    candidates.stream()
                            .map(study -> fit(study.withSeed(drawSeed), trial))
                            .forEach(fit -> row.add(Outcome.of(fit.measured, fit.estimate)));
                    return row;
                },
                progress);
        List<String> warnings = new ArrayList<>(real == null ? List.of() : real.warnings());
        TrialResults results = new TrialResults(outcomes, scenario);
        List<Compared> designs = IntStream.range(0, candidates.size())
                .mapToObj(i -> results.compare(title(candidates.get(i)), i + 1))
                .toList();
        for (int i = 0; i < designs.size(); i++) {
            Compared design = designs.get(i);
            results.trouble(i + 1)
                    .ifPresent(trouble -> warnings.add(design.design + ": " + design.failures + " of " + trials
                            + " trials did not converge, and are left out of its figures. The first said: " + trouble));
        }
        return new Answer(trials, seed, designs, results.compare("fullCohort", 0), warnings);
    }

    /** A design with calipers estimates a ratio that is adjusted for them, so the yardstick has to be that one too. */
    private void checkYardstick(Cohort people) {
        List<Caliper> calipers = candidates.stream()
                .flatMap(study -> study.design().calipers().stream())
                .distinct()
                .toList();
        if (calipers.isEmpty() || !whole.design().wholeCohort()) {
            return;
        }
        SampledCohort everyone = new SampledCohort(whole.withSeed(seed), people, Horizon.COMPLETE, List.of());
        BrokenCalipers.of(everyone, Fitter.explain(everyone, modelOf(whole), 0))
                .objection(calipers)
                .ifPresent(why -> {
                    throw new InvalidInputException(
                            "the designs are compared with the full cohort, which lacks " + why);
                });
    }

    private record Fit(int measured, Estimate estimate) {}

    private Fit fit(Study given, Cohort people) {
        Study study = StrataResolution.frozen(given, people, Horizon.COMPLETE);
        if (study.design().wholeCohort()) {
            return new Fit(people.size(), Fitter.fitCohort(study, modelOf(study), people, Horizon.COMPLETE, 0));
        }
        Job.need(Footprint.ofSample(study, people));
        Sampler sampler = Sampler.over(study, people, Horizon.COMPLETE);
        return new Fit(
                sampler.summary().sampledPeople(),
                Fitter.fit(
                        new SampledCohort(study, sampler.cohort(), Horizon.COMPLETE, sampler.sets())
                                .measuredInSetsOnly(),
                        modelOf(study),
                        0));
    }

    private Model modelOf(Study study) {
        return requireNonNull(study.models().get(model));
    }

    private String title(Study study) {
        return ((Map<?, ?>) study.document().find("design").orElseThrow())
                        .entrySet().stream()
                                .map(entry -> entry.getKey().equals("type")
                                        ? entry.getValue().toString()
                                        : entry.getKey() + "=" + entry.getValue())
                                .collect(Collectors.joining(" "))
                + study.document()
                        .find("models", model, "estimator")
                        .map(estimator -> ", " + estimator)
                        .orElse("");
    }
}
