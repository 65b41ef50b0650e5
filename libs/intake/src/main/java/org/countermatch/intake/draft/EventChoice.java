package org.countermatch.intake.draft;

import java.util.List;
import java.util.stream.Stream;
import org.countermatch.core.Words;
import org.countermatch.core.study.table.SubjectColumn;

/**
 * The event, as a column of codes or as its date.
 *
 * @param role which of the two
 * @param others columns of either kind that could be the outcome in its place
 */
record EventChoice(SubjectColumn role, Choice choice, List<ColumnSurvey> others) {
    private static final int MOST_CODES = 4;
    private static final List<String> YES = List.of("1", "true", "yes");

    /** The columns of codes whose name speaks of an outcome, the plainest first. */
    static List<ColumnSurvey> named(Columns columns) {
        List<ColumnSurvey> coded = columns.that(column -> !column.isDate()
                && !column.isTime()
                && !column.header.namesId()
                && (column.isWhole() || !column.isNumber()));
        return Stream.concat(
                        coded.stream().filter(EventChoice::isPlainlyNamed),
                        coded.stream()
                                .filter(column -> column.header.hintsAtOutcome()
                                        && (!column.levels().isEmpty() || !column.header.is("d"))))
                .distinct()
                .toList();
    }

    static EventChoice of(Columns columns, Layout layout, FollowUpTimes times) {
        if (columns.isGiven(SubjectColumn.EVENT) || columns.isGiven(SubjectColumn.EVENT_DATE)) {
            SubjectColumn role = columns.isGiven(SubjectColumn.EVENT) ? SubjectColumn.EVENT : SubjectColumn.EVENT_DATE;
            return new EventChoice(role, columns.given(role).orElseThrow(), List.of());
        }
        List<ColumnSurvey> named = named(columns);
        List<ColumnSurvey> dates = dates(columns, times);
        if (!named.isEmpty()) {
            Choice choice = among(named, layout, times);
            return new EventChoice(SubjectColumn.EVENT, choice, dates);
        }
        List<ColumnSurvey> flags = columns.that(column -> !column.header.namesBaselineTrait()
                && !column.isTime()
                && !column.header.namesEntry()
                && !column.levels().isEmpty()
                && (column.header.namesStatus()
                        || isFlag(column)
                        || (column.complete() && column.distinct() > 1 && column.distinct() <= MOST_CODES)));
        if (dates.isEmpty()) {
            return new EventChoice(SubjectColumn.EVENT, Choice.open("no column is named like the event", flags), dates);
        }
        Choice date = dates.size() == 1 && dates.get(0).header.namesOutcomeTime()
                ? Choice.of(dates.get(0))
                : Choice.open("a time that only some people have may be that of their event", dates);
        return new EventChoice(SubjectColumn.EVENT_DATE, date, flags);
    }

    /** Whether the readers' own rule, that 1, true or yes is a case, can be trusted with this column. */
    static boolean speaksForItself(ColumnSurvey column) {
        return isFlag(column)
                && !column.header.namesCensoring()
                && column.levels().stream()
                        .allMatch(level -> level.label() == null || agrees(level.label(), isYes(level)));
    }

    /** The rows that are cases, if the codes are known. */
    static boolean[] cases(ColumnSurvey column, List<String> codes) {
        return column.holds(codes.isEmpty() ? YES : codes);
    }

    private static Choice among(List<ColumnSurvey> named, Layout layout, FollowUpTimes times) {
        ColumnSurvey first = named.get(0);
        // A cause that only the cases have describes the event, and is no rival to it.
        List<ColumnSurvey> rivals = named.stream()
                .filter(column -> column == first || column.complete() || column.header.namesOutcome())
                .toList();
        if (rivals.size() > 1) {
            return Choice.open("several columns are named like an outcome", named);
        }
        if (!isPlainlyNamed(first)) {
            return Choice.open("no column is plainly the event", named);
        }
        RepeatedIds people = layout.people();
        if (people != null && people.keep(first) && first.distinct() > 1 && wouldRecur(first, people, times)) {
            return Choice.open(
                    first.name() + " is the same in all of a person's rows, so it does not say in which the event was",
                    named);
        }
        ColumnSurvey exit = times.exit().column();
        if (exit != null && speaksForItself(first)) {
            boolean[] cases = cases(first, List.of());
            long timeless =
                    exit.rows().filter(row -> cases[row] && !exit.has(row)).count();
            if (timeless > 0) {
                return Choice.open(
                        Words.count(timeless, "case", "cases") + " of " + first.name() + " would have no "
                                + exit.name(),
                        named);
            }
        }
        return Choice.of(first);
    }

    private static boolean wouldRecur(ColumnSurvey event, RepeatedIds people, FollowUpTimes times) {
        ColumnSurvey start = times.entry().column();
        ColumnSurvey stop = times.exit().column();
        if (start == null || stop == null || !speaksForItself(event)) {
            return true;
        }
        boolean[] cases = cases(event, List.of());
        return people.goOnAfter(row -> cases[row], start, stop);
    }

    private static List<ColumnSurvey> dates(Columns columns, FollowUpTimes times) {
        List<ColumnSurvey> exits = times.exit().candidates();
        List<ColumnSurvey> dates = columns.that(column -> !column.complete()
                && (column.isTime() || (column.header.namesOutcomeTime() && column.axis() != ColumnSurvey.Axis.NONE))
                && !column.header.namesBirth()
                && !column.header.namesEntry()
                && !exits.contains(column)
                && (exits.isEmpty() || exits.stream().anyMatch(exit -> exit.axis() == column.axis())));
        return Stream.concat(dates.stream().filter(column -> column.header.namesOutcomeTime()), dates.stream())
                .distinct()
                .toList();
    }

    private static boolean isPlainlyNamed(ColumnSurvey column) {
        return column.header.namesOutcome() && !column.levels().isEmpty();
    }

    private static boolean isFlag(ColumnSurvey column) {
        List<Level> levels = column.levels();
        return !levels.isEmpty()
                && levels.stream().allMatch(level -> level.code().matches("(?i)[01]|true|false|yes|no"));
    }

    private static boolean isYes(Level level) {
        return YES.stream().anyMatch(level.code()::equalsIgnoreCase);
    }

    private static boolean agrees(String label, boolean yes) {
        return label.matches(
                yes
                        ? "(?i)yes|true|case|event|dead|died|death|fail(ed|ure)"
                        : "(?i)no\\b.*|non.*|false|alive|censor.*");
    }
}
