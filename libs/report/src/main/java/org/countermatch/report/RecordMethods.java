package org.countermatch.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.core.Moment;
import org.countermatch.core.Words;
import org.countermatch.core.codes.Confirmation;
import org.countermatch.core.study.CohortRules;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.variable.Lookback;
import org.countermatch.core.study.variable.RecordCover;
import org.countermatch.core.study.variable.RecordSummary;
import org.countermatch.core.study.variable.RecordVariable;
import org.countermatch.core.study.variable.Supply;
import org.countermatch.core.study.variable.ValueRule;
import org.countermatch.report.text.NumberText;

/** The paragraphs of Methods on what was made of coded records: the rules of follow-up, the variables and the lists. */
final class RecordMethods {
    private static final int CODES_SHOWN = 40;

    /** How each key of a list is introduced, in the order of the sentence. */
    private static final List<Map.Entry<String, String>> KEYS = List.of(
            Map.entry("include", "codes that start with %s"),
            Map.entry("exact", "the codes %s"),
            Map.entry("concepts", "the OMOP concepts %s, with their descendants"),
            Map.entry("onlyConcepts", "the OMOP concepts %s"),
            Map.entry("mappedConcepts", "with the source concepts that map to %s"),
            Map.entry("exclude", "but not codes that start with %s"),
            Map.entry("excludeConcepts", "but not the concepts %s or their descendants"),
            Map.entry("excludeOnlyConcepts", "but not the concepts %s"),
            Map.entry("system", "in the system %s"),
            Map.entry("histology", "with the histology %s"),
            Map.entry("behaviour", "with the behaviour %s"));

    private final Study study;
    private final Labels labels;

    RecordMethods(Study study) {
        this.study = study;
        labels = new Labels(study);
    }

    /** None for a study with neither rules nor records. */
    List<String> paragraphs() {
        List<RecordVariable> variables = study.variables().values().stream()
                .filter(RecordVariable.class::isInstance)
                .map(RecordVariable.class::cast)
                .toList();
        CohortRules rules = study.followUp();
        Stream<String> used = Stream.concat(
                rules == null ? Stream.empty() : rules.lists().stream(),
                variables.stream().map(RecordVariable::codes));
        return Stream.of(
                        rules == null ? Stream.<String>empty() : followUp(rules).stream(),
                        variables.stream().map(this::variable),
                        used.distinct().map(this::list))
                .map(sentences -> sentences.collect(Collectors.joining(" ")))
                .filter(paragraph -> !paragraph.isEmpty())
                .toList();
    }

    private static List<String> followUp(CohortRules rules) {
        List<String> starts = new ArrayList<>(List.of(
                rules.washoutDays() > 0
                        ? "the end of " + days(rules.washoutDays()) + " of unbroken observation"
                        : "the start of observation"));
        limit(rules.from(), rules.afterDays() > 0 ? days(rules.afterDays()) + " after " : "", starts);
        List<String> ends = new ArrayList<>(List.of("the end of observation"));
        Optional.ofNullable(rules.outcome())
                .ifPresent(list -> ends.add("the first record of " + quoted(list) + ", which made a case"));
        limit(rules.until(), "", ends);
        Optional.ofNullable(rules.longestDays()).ifPresent(days -> ends.add(days(days) + " after entry"));
        Optional.ofNullable(rules.stopping())
                .ifPresent(stopping -> ends.add("the end of the first unbroken course of " + quoted(stopping.codes())
                        + " (" + supply(stopping.supply()) + ")"));
        List<String> text = new ArrayList<>();
        text.add(
                "Follow-up began at " + (starts.size() > 1 ? "the latest of: " : "") + String.join("; ", starts) + ".");
        text.add("It ended at " + (ends.size() > 1 ? "the earliest of: " : "") + String.join("; ", ends) + ".");
        if (!rules.from().first().isEmpty()) {
            text.add("People with no record of " + either(rules.from().first()) + ", or whose first came before "
                    + (rules.washoutDays() > 0 ? "such a washout had ended" : "observation began")
                    + ", were left out.");
        }
        List<String> excluding = Stream.concat(Stream.ofNullable(rules.outcome()), rules.exclude().stream())
                .toList();
        if (!excluding.isEmpty()) {
            text.add("Anyone with a record of " + either(excluding) + " on or before entry was left out.");
        }
        return text;
    }

    private static void limit(CohortRules.Limit limit, String delay, List<String> parts) {
        if (!limit.first().isEmpty()) {
            parts.add(delay + "the first record of " + either(limit.first()));
        }
        Optional.ofNullable(limit.age()).ifPresent(age -> parts.add("age " + age));
        Optional.ofNullable(limit.date()).ifPresent(date -> parts.add(date.toString()));
    }

    private String variable(RecordVariable variable) {
        Lookback seen = variable.lookback();
        String time = (seen.lag() > 0 ? span(seen.lag()) + " before " : "")
                + (seen.atEntry() ? "entry" : "the time of the set");
        String when = (Double.isInfinite(seen.window()) ? " " : " in the " + span(seen.window()) + " ")
                + (seen.atEntry() ? "up to and including " : "up to ")
                + time;
        String list = quoted(variable.codes());
        String meaning = variable instanceof RecordCover cover
                ? (cover.duration()
                                ? "the years that records of " + list + " covered" + when
                                : "whether a record of " + list + " covered the day, at " + time)
                        + " (" + supply(cover.supply()) + ")"
                : switch (((RecordSummary) variable).statistic()) {
                            case EVER -> "whether there was a record of " + list;
                            case COUNT -> "the number of records of " + list;
                            case SUM -> "the sum of the values of " + list;
                            case LAST -> "the last value of " + list;
                        }
                        + when;
        return Stream.concat(
                        Stream.of(Labels.capital(labels.of(variable).label()) + " was " + meaning),
                        values(variable).stream())
                .collect(Collectors.joining("; ", "", "."));
    }

    private static List<String> values(RecordVariable variable) {
        ValueRule rule = variable.values();
        List<String> parts = new ArrayList<>();
        rule.units().forEach((unit, factor) -> {
            String whose = unit.equals(ValueRule.NO_UNIT) ? "values with no unit" : "values in " + unit;
            parts.add(whose
                    + (factor == 0
                            ? " were left out"
                            : factor == 1
                                    ? " were taken as given"
                                    : " were multiplied by " + NumberText.stated(factor)));
        });
        Optional.ofNullable(rule.ifMissing())
                .ifPresent(value -> parts.add("a record with no value added " + NumberText.stated(value)));
        Optional.ofNullable(rule.below())
                .ifPresent(below -> parts.add("a value below a limit was taken as "
                        + switch (below) {
                            case HALF -> "half of it";
                            case ROOT2 -> "the limit over √2";
                            case LIMIT -> "the limit";
                            case ZERO -> "zero";
                        }));
        if (rule.aboveLimit()) {
            parts.add("a value above a limit was taken as the limit");
        }
        if (variable instanceof RecordSummary summary && summary.initial() != null) {
            parts.add("with no record it was " + NumberText.stated(summary.initial()));
        }
        return parts;
    }

    private String list(String name) {
        Object written = study.document().find("codes", name).orElseThrow();
        Map<?, ?> keys = written instanceof Map<?, ?> map ? map : Map.of("include", written);
        List<String> parts = new ArrayList<>();
        for (Map.Entry<String, String> key : KEYS) {
            if (keys.get(key.getKey()) instanceof List<?> codes) {
                parts.add(key.getValue().replace("%s", codes(codes)));
            }
        }
        if (keys.get("where") instanceof Map<?, ?> where) {
            where.forEach((column, values) -> parts.add("where " + column + " was "
                    + ((List<?>) values)
                            .stream()
                                    .map(value -> value.equals("*") ? "anything" : value.toString())
                                    .collect(Collectors.joining(" or "))));
        }
        Confirmation confirmation = study.codes().get(name).confirmation();
        if (confirmation.records() > 1) {
            parts.add("a record counted only once there were records on " + confirmation.records() + " different days"
                    + (Double.isInfinite(confirmation.withinDays())
                            ? ""
                            : " within " + span(confirmation.withinDays())));
        }
        return "The list " + quoted(name) + " had " + String.join("; ", parts) + ".";
    }

    private static String codes(List<?> codes) {
        return codes.size() <= CODES_SHOWN
                ? Labels.and(codes.stream().map(String::valueOf).toList())
                : codes.stream().limit(CODES_SHOWN).map(String::valueOf).collect(Collectors.joining(", ")) + " and "
                        + Words.count(codes.size() - CODES_SHOWN, "more", "more") + " in the study file";
    }

    private static String supply(Supply supply) {
        return "each record lasted to its end"
                + (supply.days() == null ? "" : ", or without one for " + days(supply.days()))
                + (supply.graceDays() > 0 ? ", and then for " + days(supply.graceDays()) + " of grace" : "");
    }

    private static String span(double days) {
        double years = days / Moment.DAYS_PER_YEAR;
        return days == Math.rint(days) && years != Math.rint(years)
                ? days((long) days)
                : NumberText.stated(years) + (years == 1 ? " year" : " years");
    }

    private static String days(long days) {
        return Words.count(days, "day", "days");
    }

    private static String either(List<String> lists) {
        return lists.stream().map(RecordMethods::quoted).collect(Collectors.joining(" or "));
    }

    private static String quoted(String list) {
        return "“" + list + "”";
    }
}
