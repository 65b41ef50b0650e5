package org.countermatch.report;

import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Job;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.Fitter;
import org.countermatch.core.fit.SampledCohort;
import org.countermatch.core.fit.analysis.FittedModel;
import org.countermatch.core.fit.analysis.Members;
import org.countermatch.core.panel.Panels;
import org.countermatch.core.records.Flow;
import org.countermatch.core.sampling.Footprint;
import org.countermatch.core.sampling.SampleSummary;
import org.countermatch.core.sampling.Sampler;
import org.countermatch.core.sampling.inclusion.SampleOnly;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.model.Estimation;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.table.Plates;
import org.countermatch.report.text.Bibliography;
import org.countermatch.report.text.Counts;
import org.jspecify.annotations.Nullable;

/** Draws a study's sample, fits its models with every check, and writes all that a paper needs of them. */
public final class StudyReport {
    private StudyReport() {}

    /**
     * What a report is not given by its study.
     *
     * @param withIds whether to name the most influential sets, which is person-level data
     */
    public record Imprint(String version, LocalDate date, boolean withIds) {}

    /**
     * A cohort as it was read.
     *
     * @param warnings how many the reading gave. They can name people, so the report only counts them
     * @param plates null unless it is known how the specimens went to the lab
     */
    public record Data(
            Cohort people,
            Horizon horizon,
            Flow flow,
            int warnings,
            @Nullable Plates plates,
            Panels panels) {}

    /** A finished report.
     *
     * @param warnings those of the report, for a caller to show where the report itself may not
     * @param files by name, each table with its notes as CSV, and each figure as SVG */
    public record Written(String html, List<String> warnings, List<Estimate> estimates, Map<String, String> files) {}

    /** The study has to have its seed, and its strata settled. */
    public static Written of(Study study, Data read, Imprint imprint) {
        Cohort people = read.people();
        Horizon horizon = read.horizon();
        SampleOnly.check(study, people);
        Counts counts = new Counts(study.smallestCount());
        if (imprint.withIds() && !counts.exact()) {
            throw new InvalidInputException("a study with report.smallestCount has no report that names sets");
        }
        long revision = study.export() == null ? 0 : study.export().revision();
        Job.need(Footprint.ofSample(study, people));
        Sampler sampler = Sampler.over(study, people, horizon);
        SampleSummary sample = sampler.summary();
        SampledCohort data = new SampledCohort(study, people, horizon, sampler.sets()).with(read.panels());
        List<List<FittedModel>> families = study.models().values().stream()
                .map(model -> Fitter.family(data, withEveryCheck(model), revision))
                .toList();
        List<FittedModel> models =
                families.stream().map(family -> family.get(0)).toList();
        List<Estimate> estimates = models.stream().map(FittedModel::estimate).toList();
        String title = study.title();
        Page page = new Page();
        Members members = Members.of(data);
        Bibliography works = new Bibliography();
        boolean dates = IntStream.range(0, people.size()).anyMatch(people::hasDates);

        page.add("h1", title);
        page.note("Report of " + imprint.date().format(DateTimeFormatter.ofPattern("d MMMM uuuu", Locale.UK))
                + (revision == 0 ? "" : ", on revision " + revision + " of the data") + ".");
        study.description().ifPresent(text -> page.add("p", text));
        study.incompleteness().ifPresent(page::warning);
        List<String> warnings = new ArrayList<>(sample.warnings());
        // What further follow-up will do is no matter for the reader of this one.
        warn(
                page,
                warnings.stream()
                        .filter(warning -> !warning.contains("further follow-up will replace"))
                        .toList(),
                counts);
        if (read.warnings() > 0) {
            page.warning("Reading the data gave " + Words.count(read.warnings(), "warning", "warnings")
                    + ", which can name people. Read them with “countermatch check” before you use this report.");
        }
        page.add("h2", "Methods");
        page.add("p", new DesignMethods(study, dates, counts, works).paragraph(sample, sampler.horizon()));
        new RecordMethods(study).paragraphs().forEach(paragraph -> page.add("p", paragraph));
        new VariableMethods(study, people, counts)
                .paragraph(read.plates())
                .ifPresent(paragraph -> page.add("p", paragraph));
        ModelMethods methods = new ModelMethods(study, members, works);
        models.forEach(model -> page.add("p", methods.paragraph(model)));
        page.add("p", provenance(study, imprint, revision, counts));

        page.add("h2", "Participants");
        page.figure(
                FlowDiagram.of(study, read.flow().steps(study.followUp(), sample.people()), sample, estimates, counts),
                "From the source data to the analysis.");
        page.table(Characteristics.of(study, people, members, counts));
        page.table(Characteristics.response(study, sample, counts));
        ModelSection.compare(page, study, models, counts);
        for (List<FittedModel> family : families) {
            addFamily(page, study, family, counts, imprint);
            family.stream()
                    .map(FittedModel::estimate)
                    .forEach(estimate -> estimate.remarks()
                            .forEach(warning -> warnings.add(estimate.key().model() + ": " + warning)));
        }
        if (!works.references().isEmpty()) {
            page.add("h2", "References");
            page.list(works.references());
        }
        return new Written(
                page.finish(title),
                warnings,
                families.stream()
                        .flatMap(List::stream)
                        .map(FittedModel::estimate)
                        .toList(),
                page.files());
    }

    private static void addFamily(Page page, Study study, List<FittedModel> family, Counts counts, Imprint imprint) {
        if (family.get(0).estimate().analytes().isEmpty()) {
            new ModelSection(study, family.get(0), counts).addTo(page, imprint.withIds());
            FamilySection.addAll(page, study, family, counts);
        } else {
            family.forEach(fit -> new ScanSection(study, fit.estimate(), counts).addTo(page));
        }
    }

    private static Model withEveryCheck(Model model) {
        return model.with(
                model.formula(),
                model.excess(),
                model.fixed(),
                model.estimation().withChecks(EnumSet.allOf(Estimation.Assumption.class)));
    }

    private static String provenance(Study study, Imprint imprint, long revision, Counts counts) {
        return "The analysis used Countermatch " + imprint.version() + ", on " + imprint.date() + ", with seed "
                + study.seed() + (revision == 0 ? "" : " and revision " + revision + " of the data") + "."
                + (counts.exact()
                        ? ""
                        : " Counts below " + counts.smallest()
                                + " are not shown, and the others are rounded to the nearest "
                                + counts.smallest() + ".");
    }

    /** A warning can hold exact counts and ids, so one with a digit is kept out where small counts are. */
    static void warn(Page page, List<String> warnings, Counts counts) {
        List<String> shown = warnings.stream()
                .filter(warning -> counts.exact() || warning.chars().noneMatch(Character::isDigit))
                .toList();
        shown.stream().distinct().forEach(page::warning);
        if (shown.size() < warnings.size()) {
            page.warning(
                    Words.count(warnings.size() - shown.size(), "warning is", "warnings are")
                            + " left out here for holding exact counts. Read them with the estimates before you use this report.");
        }
    }
}
