package org.countermatch.report;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.fit.Members;
import org.countermatch.core.sampling.SampleSummary;
import org.countermatch.core.study.Strata;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.Variable;
import org.countermatch.core.study.Wording;
import org.jspecify.annotations.Nullable;

/** Table 1: each variable among the cases, the controls and the cohort. */
final class Characteristics {
    private static final int MOST_LEVELS = 30;

    private final Counts counts;
    private final Labels labels;
    private final Table table;

    /** One column's values of a variable, with null for a missing one. It has none where the variable cannot be given for them. */
    private record Group(List<@Nullable Object> values, IntToDoubleFunction weight) {
        IntStream known() {
            return IntStream.range(0, values.size()).filter(i -> values.get(i) != null);
        }

        Object value(int i) {
            return requireNonNull(values.get(i));
        }
    }

    private Characteristics(Counts counts, Labels labels, Table table) {
        this.counts = counts;
        this.labels = labels;
        this.table = table;
    }

    static Table of(Study study, Cohort people, Members members, Counts counts) {
        int[] rows =
                IntStream.range(0, people.size()).filter(people::isEnrolled).toArray();
        boolean sets = ModelSection.hasSets(study);
        String others = sets ? "Controls" : "Non-cases";
        Table table = new Table(
                "Characteristics of the cases, the " + others.toLowerCase(Locale.ROOT) + " and the cohort.",
                List.of(
                        "",
                        "Cases (n = " + counts.of(members.cases().size()) + ")",
                        others + " (n = " + counts.of(members.controls().size()) + ")",
                        "Cohort (n = " + counts.of(rows.length) + ")"));
        table.notes.add("Values are n (%) or median (first quartile, third quartile), among those who have a value.");
        if (sets) {
            table.notes.add("A control counts once for each set, and may be a case in a later one.");
        }
        if (members.weights().stream().distinct().count() > 1) {
            table.notes.add("The " + others.toLowerCase(Locale.ROOT)
                    + " were sampled by stratum and are not typical of the cohort, so their percentages and quartiles are weighted to stand for "
                    + (sets && study.design().base() == null
                            ? "the people at risk when the cases occurred"
                            : "those whom they were drawn from")
                    + ". Their counts are not weighted.");
        }
        Characteristics all = new Characteristics(counts, new Labels(study), table);
        for (Variable variable : study.variables().values()) {
            boolean changes = variable.changes() || people.hasSpells();
            List<@Nullable Object> cohort = new ArrayList<>();
            if (changes) {
                table.notes.add("What changes with time is given at "
                        + (sets ? "the time of the set." : "the end of each person's follow-up."));
            }
            if (!changes && (!variable.measured() || study.design().wholeCohort())) {
                IntStream.of(rows)
                        .forEach(row ->
                                cohort.add(people.value(row, variable.asColumn().orElseThrow())));
            }
            all.add(
                    variable,
                    List.of(
                            group(members.cases(), variable, i -> 1),
                            group(
                                    members.controls(),
                                    variable,
                                    i -> members.weights().get(i)),
                            new Group(cohort, i -> 1)));
        }
        return table;
    }

    /** Empty unless something is measured, by stratum. */
    static Table response(Study study, SampleSummary sample, Counts counts) {
        Variable by = study.design().scheme().by();
        Table table = new Table(
                "Response by sampling stratum.",
                List.of(
                        by == null ? "" : Labels.capital(Wording.of(study, by).withUnit()),
                        "Members",
                        "Measured",
                        "Could not be measured"));
        table.notes.add("The weights assume that being measured does not depend on the stratum.");
        if (by != null && study.variables().values().stream().anyMatch(Variable::measured)) {
            sample.response()
                    .forEach(each -> table.add(
                            Table.Kind.PLAIN,
                            stratum(study, by, each.stratum()),
                            counts.of(each.members()),
                            counts.withShare(
                                    each.measured(), (double) each.measured() / each.members(), each.members()),
                            counts.of(each.unmeasurable())));
        }
        return table;
    }

    private static String stratum(Study study, Variable by, String label) {
        if (by.asCategory().isPresent() || !label.matches("\\d+")) {
            return Wording.of(study, by).level(label);
        }
        int number = Integer.parseInt(label);
        if (!(study.design().scheme().strata() instanceof Strata.Cuts strata)) {
            return "Group " + (number + 1);
        }
        List<Double> cuts = strata.cuts();
        return cuts.isEmpty()
                ? "All"
                : number == 0
                        ? "≤" + Numbers.plain(cuts.get(0))
                        : ">" + Numbers.plain(cuts.get(number - 1))
                                + (number == cuts.size() ? "" : " to " + Numbers.plain(cuts.get(number)));
    }

    private static Group group(List<Map<String, Object>> people, Variable variable, IntToDoubleFunction weight) {
        List<@Nullable Object> values = new ArrayList<>();
        people.forEach(person -> values.add(person.get(variable.name())));
        return new Group(values, weight);
    }

    private void add(Variable variable, List<Group> groups) {
        Wording wording = labels.of(variable);
        Variable.Category category = variable.asCategory().orElse(null);
        List<Object> seen = groups.stream()
                .flatMap(group -> group.known().mapToObj(group::value))
                .distinct()
                .limit(MOST_LEVELS + 1)
                .toList();
        if (category != null && seen.size() <= MOST_LEVELS) {
            table.add(Table.Kind.HEAD, wording.withUnit());
            seen.stream()
                    .map(Object::toString)
                    .sorted(category.order())
                    .forEach(
                            level -> row(Table.Kind.LEVEL, wording.level(level), groups, group -> share(group, level)));
        } else if (category != null) {
            table.add(Table.Kind.HEAD, wording.label() + " (more than " + MOST_LEVELS + " levels)");
        } else if (!seen.isEmpty() && Set.of(0.0, 1.0).containsAll(seen)) {
            row(
                    Table.Kind.HEAD,
                    wording.label() + ": " + wording.levels().getOrDefault("1", "yes"),
                    groups,
                    group -> share(group, 1.0));
        } else {
            row(Table.Kind.HEAD, wording.withUnit(), groups, this::quartiles);
        }
        if (groups.stream()
                .anyMatch(group -> group.known().count() < group.values().size())) {
            row(
                    Table.Kind.LEVEL,
                    "Missing",
                    groups,
                    group -> counts.of(group.values().size() - group.known().count()));
        }
    }

    private void row(Table.Kind kind, String label, List<Group> groups, Function<Group, String> cell) {
        table.add(
                kind,
                label,
                groups.stream()
                        .map(group -> group.values().isEmpty() ? Numbers.NONE : cell.apply(group))
                        .toList());
    }

    private String share(Group group, Object level) {
        int[] own = group.known().filter(i -> group.value(i).equals(level)).toArray();
        return counts.withShare(
                own.length,
                IntStream.of(own).mapToDouble(group.weight()).sum()
                        / group.known().mapToDouble(group.weight()).sum(),
                group.known().count());
    }

    /** Each is the least value up to which the weights reach their share; where they reach it exactly, midway to the next. */
    private String quartiles(Group group) {
        int[] order = group.known()
                .boxed()
                .sorted(Comparator.comparingDouble(i -> (Double) group.value(i)))
                .mapToInt(i -> i)
                .toArray();
        if (order.length == 0 || counts.hidden(order.length)) {
            return Numbers.NONE;
        }
        double total = IntStream.of(order).mapToDouble(group.weight()).sum();
        double slack = 1e-6 * total / order.length;
        List<String> found = new ArrayList<>();
        double sum = 0;
        for (int k = 0; k < order.length; k++) {
            sum += group.weight().applyAsDouble(order[k]);
            while (found.size() < 3 && sum >= total * (found.size() + 1) / 4 - slack) {
                int next = sum <= total * (found.size() + 1) / 4 + slack ? Math.min(k + 1, order.length - 1) : k;
                found.add(Numbers.plain(((Double) group.value(order[k]) + (Double) group.value(order[next])) / 2));
            }
        }
        return found.get(1) + " (" + found.get(0) + ", " + found.get(2) + ")";
    }
}
