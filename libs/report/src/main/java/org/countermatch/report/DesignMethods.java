package org.countermatch.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.sampling.Adoption;
import org.countermatch.core.sampling.SampleSummary;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.design.Balanced;
import org.countermatch.core.study.design.Caliper;
import org.countermatch.core.study.design.CaseBase;
import org.countermatch.core.study.design.CaseCohort;
import org.countermatch.core.study.design.CohortSize;
import org.countermatch.core.study.design.CounterMatching;
import org.countermatch.core.study.design.Design;
import org.countermatch.core.study.design.Quota;
import org.countermatch.core.study.design.RandomizedRecruitment;
import org.countermatch.core.study.design.Scheme;
import org.countermatch.core.study.design.SimpleSampling;
import org.countermatch.core.study.design.Strata;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.report.text.Bibliography;
import org.countermatch.report.text.Citation;
import org.countermatch.report.text.Counts;
import org.countermatch.report.text.NumberText;

/** The paragraph of Methods on the cohort and its sampling. It says only what was done. */
final class DesignMethods {
    private final Study study;
    private final Design design;
    private final Labels labels;
    private final Counts counts;
    private final boolean dates;
    private final Bibliography works;

    /** @param dates whether the cohort's times are dates */
    DesignMethods(Study study, boolean dates, Counts counts, Bibliography works) {
        this.study = study;
        this.dates = dates;
        this.counts = counts;
        this.works = works;
        design = study.design();
        labels = new Labels(study);
    }

    String paragraph(SampleSummary sample, Horizon horizon) {
        List<String> text = new ArrayList<>();
        CohortSize size = study.cohortSize();
        text.add("The cohort had " + counts.of(size == null ? sample.people() : size.total(), "person", "people")
                + ", with " + counts.of(sample.cases() - sample.waitingCases(), "case", "cases") + ".");
        if (size != null) {
            text.add("The data held only the " + counts.of(sample.people(), "person", "people")
                    + " who had been sampled from it.");
        }
        if (sample.noTimeAtRisk() > 0) {
            text.add(counts.of(sample.noTimeAtRisk(), "person", "people")
                    + " had no time at risk, and counted as neither case nor control.");
        }
        if (sample.waitingCases() > 0) {
            text.add("A further " + counts.of(sample.waitingCases(), "case was", "cases were")
                    + " not yet analysed, since the data was not complete for them.");
        }
        if (horizon.end() != null && design.base() == null) {
            text.add("Follow-up was censored at " + horizon.end() + ".");
        }
        text.add(
                design.base() != null
                        ? "Cases were compared with the non-cases of their own study base."
                        : "The time scale was "
                                + switch (study.timescale()) {
                                    case AGE -> "age";
                                    case SINCE_ENTRY -> "time since entry";
                                    case TIME -> "time as recorded";
                                }
                                + ".");
        if (sample.sets() == 0 && !design.wholeCohort()) {
            text.add("No sample has been drawn yet.");
            return String.join(" ", text);
        }
        text.add(scheme());
        Optional.ofNullable(sample.adopted()).ifPresent(adopted -> text.addAll(adoption(adopted)));
        List<String> matched = matching();
        if (!matched.isEmpty()) {
            text.add((ModelSection.hasSets(study)
                            ? "Controls were matched to their case on "
                            : "The analysis was stratified by ")
                    + Labels.and(matched) + ".");
        }
        if (design.base() == null && design.scheme().drawsSets()) {
            text.add("Tied cases were "
                    + switch (design.ties()) {
                        case RANDOM -> "put in a random order";
                        case BRESLOW -> "handled by Breslow's method";
                        case EFRON -> "handled by Efron's method";
                        case GROUPED -> "kept in one set";
                    }
                    + ".");
        }
        if (design.caseProbability().stream().anyMatch(chance -> chance < 1)) {
            text.add("Cases were sampled with probability " + numbers(design.caseProbability()) + ".");
        }
        List<String> measured = study.variables().values().stream()
                .filter(Variable::measured)
                .map(this::name)
                .toList();
        if (!measured.isEmpty() && !design.wholeCohort()) {
            text.add("Of the " + counts.of(sample.sampledPeople(), "person", "people") + " selected, "
                    + (sample.measured() == 0 ? "none" : counts.of(sample.measured())) + " had been measured for "
                    + Labels.and(measured) + ".");
        }
        return String.join(" ", text);
    }

    private List<String> adoption(Adoption adopted) {
        int lost = adopted.lost().entrySet().stream()
                .filter(each -> each.getKey().compareTo(Adoption.Loss.NOT_IN_COHORT) >= 0)
                .mapToInt(Map.Entry::getValue)
                .sum();
        return List.of(
                "The sets of " + counts.of(adopted.sets(), "case", "cases")
                        + " were taken over from an earlier draw, and kept "
                        + counts.of(adopted.controls(), "control", "controls") + " from it"
                        + (lost == 0
                                ? "."
                                : "; " + counts.of(lost, "other was", "others were")
                                        + " not eligible, or beyond the design's number."),
                "Of those kept, " + counts.of(adopted.laterCases()) + " became a case later, against "
                        + counts.of(Math.round(adopted.expectedLaterCases()))
                        + " expected from a random draw (one-sided " + NumberText.pInText(adopted.p()) + ").");
    }

    /** Each scheme has a sentence here, and {@code StudyReportTest} finds one that has not. */
    private String scheme() {
        Scheme scheme = design.scheme();
        Variable stratifying = scheme.by();
        String by = stratifying == null ? "" : name(stratifying) + cuts(scheme.strata());
        if (scheme instanceof CounterMatching own) {
            return "Controls were counter-matched on " + by
                    + works.cite(design.grouped() ? Citation.COMPLEX_SAMPLING : Citation.COUNTER_MATCHING)
                    + ": for each case, people were drawn at random from those "
                    + (design.base() == null ? "at risk" : "in the base")
                    + (own.firstStage() > 0
                            ? ", by way of a first random sample of " + own.firstStage() + " per case,"
                            : "")
                    + " until the set had " + numbers(own.perStratum())
                    + (own.perStratum().size() == 1 ? " from each stratum" : " from the strata in turn")
                    + ", the case included, or a stratum ran out.";
        }
        if (scheme instanceof SimpleSampling own) {
            return "For each case, up to " + Words.count(own.controls(), "control was", "controls were")
                    + " drawn at random from " + (design.base() == null ? "those at risk at the time." : "the base.");
        }
        if (scheme instanceof CaseCohort own) {
            return "The design was case-cohort" + works.cite(Citation.CASE_COHORT) + ": all cases, and a subcohort "
                    + (own.subcohort() != null
                            ? "that had been drawn beforehand"
                            : "drawn with probability " + numbers(own.fractions()))
                    + (by.isEmpty() ? "." : ", within strata of " + by + ".");
        }
        if (scheme instanceof CaseBase own) {
            return "For each case, " + Words.count(own.controls(), "person was", "people were")
                    + " drawn from the base, whether a case or not, and the other cases were added.";
        }
        if (scheme instanceof RandomizedRecruitment own) {
            return "Each non-case was recruited by a trial of their own, with probability "
                    + numbers(own.probabilities()) + (by.isEmpty() ? "." : " by stratum of " + by + ".");
        }
        if (scheme instanceof Quota own) {
            return "Non-cases were approached in random order until the quotas on " + by + " were met ("
                    + numbers(own.perStratum()) + " per case, cases included).";
        }
        if (scheme instanceof Balanced own) {
            return "For each case, " + Words.count(own.controls(), "control was", "controls were")
                    + " drawn, in equal numbers from the strata of " + by + ".";
        }
        if (scheme.takesEveryone()) {
            return "Everyone was used, with no sampling.";
        }
        throw new IllegalStateException("no sentence describes " + scheme.getClass());
    }

    private static String cuts(Strata strata) {
        return strata instanceof Strata.Cuts own && !own.cuts().isEmpty()
                ? ", cut at " + numbers(own.cuts())
                : strata instanceof Strata.RiskSetQuantiles own
                        ? ", in " + own.count() + " equal groups of each risk set"
                        : "";
    }

    private List<String> matching() {
        List<String> matched = new ArrayList<>(
                design.base() != null
                        ? List.of()
                        : design.match().stream().map(this::name).toList());
        for (Caliper caliper : design.calipers()) {
            Variable variable = caliper.variable();
            matched.add(
                    variable != null
                            ? name(variable) + " (within "
                                    + (NumberText.stated(caliper.within()) + " "
                                                    + labels.of(variable).unit())
                                            .strip() + ")"
                            : "the time of " + caliper.name() + " (within " + distance(caliper) + ")");
        }
        if (design.periodYears() > 0) {
            matched.add("calendar periods of " + Words.count(design.periodYears(), "year", "years"));
        }
        return matched;
    }

    private String distance(Caliper caliper) {
        boolean inDays = caliper.within() == caliper.withinDays();
        return NumberText.stated(caliper.within())
                + (!dates ? "" : (inDays ? " day" : " year") + (caliper.within() == 1 ? "" : "s"));
    }

    private String name(Variable variable) {
        return labels.of(variable).label();
    }

    private static String numbers(List<? extends Number> values) {
        return Labels.and(values.stream()
                .map(value -> NumberText.stated(value.doubleValue()))
                .toList());
    }
}
