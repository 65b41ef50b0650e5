package org.countermatch.report;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.fit.analysis.Members;
import org.countermatch.core.sampling.SampleSummary;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.design.Design;
import org.countermatch.core.study.design.Strata;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.core.study.variable.Wording;
import org.countermatch.report.text.Counts;
import org.countermatch.report.text.NumberText;

/** Table 1: each variable among the cases, the controls and the cohort. */
final class Characteristics {
    private static final int MOST_LEVELS = 30;

    private final Counts counts;
    private final Labels labels;
    private final ReportTable table;

    /**
     * One column's values of a variable.
     *
     * @param size with those who have no value; 0 where the variable cannot be given for them
     */
    private record Group(List<Object> values, IntToDoubleFunction weight, int size) {
        IntStream known() {
            return IntStream.range(0, values.size());
        }

        Object value(int i) {
            return values.get(i);
        }
    }

    private Characteristics(Counts counts, Labels labels, ReportTable table) {
        this.counts = counts;
        this.labels = labels;
        this.table = table;
    }

    static ReportTable of(Study study, Cohort people, Members members, Counts counts) {
        int[] rows =
                IntStream.range(0, people.size()).filter(people::isEnrolled).toArray();
        boolean sets = ModelSection.hasSets(study);
        String others = sets ? "controls" : "non-cases";
        boolean withCohort = study.cohortSize() == null;
        List<String> header = new ArrayList<>(List.of(
                "",
                "Cases (n = " + counts.of(members.cases().size()) + ")",
                (sets ? "Controls" : "Non-cases") + " (n = "
                        + counts.of(members.controls().size()) + ")"));
        if (withCohort) {
            header.add("Cohort (n = " + counts.of(rows.length) + ")");
        }
        ReportTable table = new ReportTable(
                "Characteristics of the cases"
                        + (withCohort ? ", the " + others + " and the cohort." : " and the " + others + "."),
                header);
        table.notes.add("Values are n (%) or median (first quartile, third quartile), among those who have a value.");
        if (sets) {
            table.notes.add("A control counts once for each set, and may be a case in a later one.");
        } else if (!study.design().wholeCohort()) {
            table.notes.add("The non-cases are those of the subcohort.");
        }
        boolean stratified = study.design().scheme().by() != null;
        if (stratified) {
            table.notes.add(
                    "The " + others + " were sampled by stratum and are not typical of the cohort"
                            + (members.representative()
                                    ? ", so their percentages and quartiles are weighted to stand for "
                                            + population(study) + ". Their counts are not weighted."
                                    : ". They are shown as drawn, since the matching leaves too few of some stratum for weights to mend that."));
        }
        Characteristics all = new Characteristics(counts, new Labels(study), table);
        for (Variable variable : study.declared().values().stream()
                .filter(each -> !each.readsPanel())
                .toList()) {
            boolean changes = variable.changes() || people.hasSpells();
            if (changes) {
                table.notes.add("What changes with time is given at "
                        + (sets ? "the time of the set." : "the end of each person's follow-up."));
            }
            Members known = members.having(List.of(variable));
            if (stratified && members.representative() && !known.representative()) {
                table.notes.add("Those of " + all.labels.of(variable).label()
                        + " are not weighted, since nobody of some stratum has been measured.");
            }
            List<Object> cases = values(known.cases(), variable);
            List<Object> controls = values(known.controls(), variable);
            IntToDoubleFunction weight = !stratified || !known.representative()
                    ? i -> 1
                    : sets && study.design().match().contains(variable)
                            ? asTheirCases(cases, controls)
                            : known.weights()::get;
            all.add(
                    variable,
                    List.of(
                            new Group(cases, i -> 1, members.cases().size()),
                            new Group(controls, weight, members.controls().size()),
                            withCohort
                                            && !changes
                                            && (!variable.measured()
                                                    || study.design().wholeCohort())
                                    ? cohort(people, rows, variable)
                                    : new Group(List.of(), i -> 1, 0)));
        }
        return table;
    }

    private static String population(Study study) {
        Design design = study.design();
        return !ModelSection.hasSets(study) || design.base() != null
                ? "those whom they were drawn from"
                : "the others at risk when each case occurred"
                        + (design.match().isEmpty() && design.calipers().isEmpty() && design.periodYears() == 0
                                ? ""
                                : ", who matched that case");
    }

    /** In what they were matched on, all who are at risk for a set are like its case. */
    private static IntToDoubleFunction asTheirCases(List<Object> cases, List<Object> controls) {
        Map<Object, Long> wanted = cases.stream().collect(Collectors.groupingBy(value -> value, Collectors.counting()));
        Map<Object, Long> found =
                controls.stream().collect(Collectors.groupingBy(value -> value, Collectors.counting()));
        return i -> (double) wanted.getOrDefault(controls.get(i), 0L) / requireNonNull(found.get(controls.get(i)));
    }

    private static Group cohort(Cohort people, int[] rows, Variable variable) {
        return new Group(
                IntStream.of(rows)
                        .boxed()
                        .<Object>flatMap(row -> Stream.ofNullable(
                                people.value(row, variable.asColumn().orElseThrow())))
                        .toList(),
                i -> 1,
                rows.length);
    }

    /** Empty unless something is measured, by stratum. */
    static ReportTable response(Study study, SampleSummary sample, Counts counts) {
        Variable by = study.design().scheme().by();
        ReportTable table = new ReportTable(
                "Response by sampling stratum.",
                List.of(
                        by == null ? "" : Labels.capital(study.wording(by).withUnit()),
                        study.design().scheme().drawsSets() ? "Places in sets" : "People",
                        "Measured",
                        "Could not be measured"));
        table.notes.add("The estimates assume that, within a stratum, being measured does not depend on the value.");
        if (by != null && study.variables().values().stream().anyMatch(Variable::measured)) {
            sample.response()
                    .forEach(each -> table.add(
                            ReportTable.Kind.PLAIN,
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
            return study.wording(by).level(label);
        }
        int number = Integer.parseInt(label);
        if (!(study.design().scheme().strata() instanceof Strata.Cuts strata)) {
            return "Group " + (number + 1);
        }
        List<Double> cuts = strata.cuts();
        return cuts.isEmpty()
                ? "All"
                : number == 0
                        ? "≤" + NumberText.stated(cuts.get(0))
                        : ">" + NumberText.stated(cuts.get(number - 1))
                                + (number == cuts.size() ? "" : " to " + NumberText.stated(cuts.get(number)));
    }

    private static List<Object> values(List<Map<String, Object>> people, Variable variable) {
        return people.stream()
                .map(person -> requireNonNull(person.get(variable.name())))
                .toList();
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
            table.add(ReportTable.Kind.HEAD, wording.withUnit());
            seen.stream()
                    .map(Object::toString)
                    .sorted(category.order())
                    .forEach(level ->
                            row(ReportTable.Kind.LEVEL, wording.level(level), groups, group -> share(group, level)));
        } else if (category != null) {
            table.add(ReportTable.Kind.HEAD, wording.label() + " (more than " + MOST_LEVELS + " levels)");
        } else if (!seen.isEmpty() && Set.of(0.0, 1.0).containsAll(seen)) {
            row(
                    ReportTable.Kind.HEAD,
                    wording.label() + ": " + wording.levels().getOrDefault("1", "yes"),
                    groups,
                    group -> share(group, 1.0));
        } else {
            row(ReportTable.Kind.HEAD, wording.withUnit(), groups, this::quartiles);
        }
        if (groups.stream().anyMatch(group -> group.values().size() < group.size())) {
            row(
                    ReportTable.Kind.LEVEL,
                    "Missing",
                    groups,
                    group -> counts.of(group.size() - group.values().size()));
        }
    }

    private void row(ReportTable.Kind kind, String label, List<Group> groups, Function<Group, String> cell) {
        table.add(
                kind,
                label,
                groups.stream()
                        .map(group -> group.size() == 0 ? NumberText.NONE : cell.apply(group))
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
            return NumberText.NONE;
        }
        double total = IntStream.of(order).mapToDouble(group.weight()).sum();
        double slack = 1e-6 * total / order.length;
        List<String> found = new ArrayList<>();
        double sum = 0;
        for (int k = 0; k < order.length; k++) {
            sum += group.weight().applyAsDouble(order[k]);
            while (found.size() < 3 && sum >= total * (found.size() + 1) / 4 - slack) {
                int next = sum <= total * (found.size() + 1) / 4 + slack ? Math.min(k + 1, order.length - 1) : k;
                found.add(NumberText.plain(((Double) group.value(order[k]) + (Double) group.value(order[next])) / 2));
            }
        }
        return found.get(1) + " (" + found.get(0) + ", " + found.get(2) + ")";
    }
}
