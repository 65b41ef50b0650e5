package org.countermatch.intake.draft;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The variables of a draft, and those of them that its first model takes. */
final class Covariates {
    private static final int MOST_DECLARED = 100;
    private static final int MOST_IN_MODEL = 10;
    private static final int MOST_STRATA = 5;
    private static final int CASES_PER_COEFFICIENT = 10;

    /** However few the cases are so far, since a running study gets more. */
    private static final int FEWEST_COEFFICIENTS = 3;

    final List<Covariate> all = new ArrayList<>();
    final List<Covariate> model = new ArrayList<>();

    Covariates(
            List<ColumnSurvey> columns,
            Map<String, String> names,
            Layout layout,
            FollowUpTimes times,
            EventChoice outcome,
            long cases) {
        List<Choice> choices = List.of(layout.id(), times.entry(), times.exit(), times.birth(), outcome.choice());
        Leaks leaks = new Leaks(columns, times, outcome);
        columns.stream()
                .filter(column -> choices.stream().noneMatch(choice -> choice.column() == column))
                .filter(Covariate::possible)
                .limit(MOST_DECLARED)
                .forEach(column -> all.add(new Covariate(
                        column, requireNonNull(names.get(column.name())), objection(column, choices, layout, leaks))));
        long room = Math.max(FEWEST_COEFFICIENTS, cases / CASES_PER_COEFFICIENT);
        for (Covariate each : declared().toList()) {
            if (each.unfit() == null
                    && model.size() < MOST_IN_MODEL
                    && (each.coefficients() <= room || model.isEmpty())) {
                model.add(each);
                room -= each.coefficients();
            }
        }
    }

    Stream<Covariate> declared() {
        return all.stream().filter(each -> each.leftOut() == null);
    }

    /** The category to counter-match on. */
    Optional<Covariate> strata() {
        return model.stream()
                .filter(each -> each.isCategory() && each.column().distinct() <= MOST_STRATA)
                .findFirst();
    }

    private static @Nullable String objection(ColumnSurvey column, List<Choice> choices, Layout layout, Leaks leaks) {
        if (choices.stream().anyMatch(choice -> choice.candidates().contains(column))) {
            return "it is a candidate for an open key";
        }
        if (column.header.hintsAtOutcome()) {
            return "it is named like an outcome";
        }
        if (column.isTime() || column.header.namesExit() || (column.header.namesOutcomeTime() && !column.complete())) {
            return "it looks like a time, which may lie after entry";
        }
        if (column.header.namesBirth()) {
            return "it looks like a date of birth";
        }
        if (column.header.namesGroup() && column.levels().isEmpty()) {
            return "its numbers look like the names of groups";
        }
        RepeatedIds people = layout.people();
        return people != null && people.countedBy(column) ? "it numbers each person's rows" : leaks.in(column);
    }
}
