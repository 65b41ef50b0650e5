package org.countermatch.core.records;

import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import org.countermatch.core.Words;
import org.countermatch.core.codes.Coding;
import org.countermatch.core.codes.Conditions;
import org.countermatch.core.codes.SeveralSystems;
import org.countermatch.core.study.CohortRules;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.variable.RecordCover;
import org.countermatch.core.study.variable.RecordSummary;
import org.countermatch.core.study.variable.RecordVariable;
import org.countermatch.core.study.variable.Supply;
import org.countermatch.core.study.variable.ValueRule;
import org.countermatch.core.study.variable.Variable;

/** What a study leaves open about the records that it reads. Each would give a wrong number if it were guessed, so each names its setting. */
public final class RecordDoubts {
    private final Study study;
    private final Collection<Tally> tallies;
    private final Map<String, List<Tally>> matched = new HashMap<>();
    private final Map<String, String> doubts = new TreeMap<>();

    /** How many records of one coding are kept, and how many of those lack an end or a value. */
    public record Tally(Coding coding, long records, long withoutEnd, long withoutValue) {}

    private RecordDoubts(Study study, Collection<Tally> tallies) {
        this.study = study;
        this.tallies = tallies;
    }

    /** The first doubt of each variable, and of follow-up, under its {@linkplain Study#recordsOf key}. */
    public static Map<String, String> of(Study study, Collection<Tally> tallies) {
        RecordDoubts found = new RecordDoubts(study, tallies);
        CohortRules rules = study.followUp();
        if (rules != null) {
            found.check(rules);
        }
        for (Variable variable : study.variables().values()) {
            if (variable instanceof RecordVariable coded) {
                found.check(coded);
            }
        }
        return found.doubts;
    }

    private void check(CohortRules rules) {
        for (String list : rules.lists()) {
            note(Study.FOLLOW_UP, systems(list));
            note(Study.FOLLOW_UP, negatives(list));
            if (list.equals(rules.outcome()) || rules.from().first().contains(list)) {
                note(
                        Study.FOLLOW_UP,
                        undated(
                                list,
                                Coding.ONSET,
                                "an onset that is no date, so an old diagnosis would pass for a new one",
                                "from the day on which they were recorded"));
            }
        }
        CohortRules.Stopping stopping = rules.stopping();
        if (stopping != null) {
            cover(Study.FOLLOW_UP, "followUp.until.stopping", stopping.codes(), stopping.supply());
        }
    }

    private void check(RecordVariable variable) {
        String key = "variables." + variable.name();
        note(variable.name(), systems(variable.codes()));
        if (variable instanceof RecordSummary summary && summary.readsValues()) {
            List<Tally> valued = matched(summary.codes()).stream()
                    .filter(tally -> tally.records() > tally.withoutValue())
                    .toList();
            note(summary.name(), units(summary, key, valued));
            note(
                    summary.name(),
                    limits(
                            summary,
                            key,
                            valued,
                            "<",
                            summary.values().below() != null,
                            "belowDetection: half, root2, limit or zero"));
            note(
                    summary.name(),
                    limits(
                            summary,
                            key,
                            valued,
                            ">",
                            summary.values().aboveLimit(),
                            "aboveLimit: limit, which takes the limit itself"));
            if (summary.statistic() == RecordSummary.Statistic.SUM
                    && summary.values().ifMissing() == null) {
                note(
                        summary.name(),
                        some(
                                summary.codes(),
                                Tally::withoutValue,
                                "no value. Give " + key + ".valueIfMissing, which each then adds"));
            }
        } else {
            note(variable.name(), negatives(variable.codes()));
        }
        if (variable instanceof RecordCover cover) {
            cover(cover.name(), key, cover.codes(), cover.supply());
        }
    }

    private void cover(String reader, String key, String list, Supply supply) {
        if (supply.days() == null) {
            note(reader, some(list, Tally::withoutEnd, "no end, and would cover no day. Give " + key + ".supplyDays"));
        }
        note(
                reader,
                undated(
                        list,
                        Coding.STOP,
                        "an order that was stopped, with no date for that",
                        "for their whole supply"));
    }

    private Optional<String> systems(String list) {
        return SeveralSystems.in(
                list,
                study.codes().get(list),
                matched(list).stream().map(Tally::coding).toList());
    }

    private Optional<String> negatives(String list) {
        Conditions conditions = study.codes().get(list).conditions();
        return some(
                list,
                tally -> conditions.overlookNegative(tally.coding()) ? tally.records() : 0,
                "a negative result. Give the list where: {valueConcept: [...]} with those that count ("
                        + Words.list(values(matched(list), Coding.VALUE_CONCEPT, "empty")) + "), or \"*\" for any");
    }

    private Optional<String> undated(String list, String what, String meaning, String how) {
        boolean settled = study.codes().get(list).conditions().name(Coding.UNDATED);
        return some(
                list,
                tally -> !settled && tally.coding().column(Coding.UNDATED).equals(what) ? tally.records() : 0,
                meaning + ". Give the list where: {undated: [empty]} to leave such records out, or [empty, " + what
                        + "] to count them " + how);
    }

    private static Optional<String> units(RecordSummary variable, String key, List<Tally> valued) {
        if (!variable.values().units().isEmpty()) {
            Set<String> unlisted = values(
                    valued.stream()
                            .filter(tally -> variable.values().factor(tally.coding()) == null)
                            .toList(),
                    Coding.UNIT,
                    ValueRule.NO_UNIT);
            return unlisted.isEmpty()
                    ? Optional.empty()
                    : Optional.of("some values of " + variable.codes() + " are in a unit that " + key
                            + ".units does not list (" + Words.list(unlisted)
                            + "). Give each its factor, or 0 to leave its records out");
        }
        Set<String> units = values(valued, Coding.UNIT, ValueRule.NO_UNIT);
        return units.size() - (units.contains(ValueRule.NO_UNIT) ? 1 : 0) < 2
                ? Optional.empty()
                : Optional.of("the values of " + variable.codes() + " are in several units (" + Words.list(units)
                        + "). Give " + key + ".units, with the factor for each, as in {"
                        + units.iterator().next() + ": 1, ...}");
    }

    private static Optional<String> limits(
            RecordSummary variable, String key, List<Tally> valued, String sign, boolean settled, String setting) {
        long count = valued.stream()
                .filter(tally -> tally.coding().column(Coding.COMPARATOR).equals(sign)
                        && !variable.values().leavesOut(tally.coding()))
                .mapToLong(Tally::records)
                .sum();
        return settled || count == 0
                ? Optional.empty()
                : Optional.of(Words.count(count, "value", "values") + " of " + variable.codes()
                        + (count == 1 ? " is" : " are") + " given only as " + sign + " some limit. Give " + key + "."
                        + setting);
    }

    private Optional<String> some(String list, ToLongFunction<Tally> which, String what) {
        long count = matched(list).stream().mapToLong(which).sum();
        return count == 0
                ? Optional.empty()
                : Optional.of(Words.count(count, "record", "records") + " of " + list
                        + (count == 1 ? " has " : " have ") + what);
    }

    /** Letter case makes no difference. */
    private static Set<String> values(List<Tally> tallies, String column, String none) {
        return tallies.stream()
                .map(tally -> tally.coding().column(column))
                .map(value -> value.isEmpty() ? none : value)
                .sorted()
                .collect(Collectors.toCollection(() -> new TreeSet<>(String.CASE_INSENSITIVE_ORDER)));
    }

    private List<Tally> matched(String list) {
        return matched.computeIfAbsent(
                list,
                absent -> tallies.stream()
                        .filter(tally ->
                                tally.records() > 0 && study.codes().get(list).matches(tally.coding()))
                        .toList());
    }

    private void note(String reader, Optional<String> doubt) {
        doubt.ifPresent(text -> doubts.putIfAbsent(Study.recordsOf(reader), text));
    }
}
