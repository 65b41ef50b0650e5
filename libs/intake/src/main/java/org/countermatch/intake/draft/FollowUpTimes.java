package org.countermatch.intake.draft;

import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.countermatch.core.Words;
import org.countermatch.core.study.table.SubjectColumn;
import org.countermatch.intake.draft.ColumnSurvey.Axis;

/** The columns between which people are followed, and their birth. */
record FollowUpTimes(Choice entry, Choice exit, Choice birth) {
    private static final int OLDEST = 120;
    private static final double FAULTY = 0.05;
    private static final int MOST_CANDIDATES = 20;

    /** Where there are several outcomes, each may have a time of its own. */
    static FollowUpTimes of(Columns columns, Layout layout, boolean severalOutcomes) {
        List<Layout.Span> spans = layout.spans();
        Choice exit = columns.given(SubjectColumn.EXIT)
                .orElseGet(() -> spans.isEmpty() ? exit(columns, severalOutcomes) : end(spans, Layout.Span::stop));
        Choice entry = columns.given(SubjectColumn.ENTRY)
                .orElseGet(() -> spans.isEmpty() ? entry(columns, exit) : end(spans, Layout.Span::start));
        if (layout.intervals() && entry.equals(Choice.NONE)) {
            entry = Choice.open("start-stop rows need the start of each", columns.that(ColumnSurvey::isTime));
        }
        return new FollowUpTimes(entry, exit, columns.given(SubjectColumn.BIRTH).orElseGet(() -> birth(columns, exit)));
    }

    private static Choice end(List<Layout.Span> spans, Function<Layout.Span, ColumnSurvey> which) {
        List<ColumnSurvey> ends = spans.stream().map(which).distinct().toList();
        return ends.size() == 1
                ? Choice.of(ends.get(0))
                : Choice.open("a person's rows follow one another on several scales", ends);
    }

    private static Choice exit(Columns columns, boolean severalOutcomes) {
        List<ColumnSurvey> named = columns.that(column -> column.header.namesExit()
                && column.axis() != Axis.NONE
                && (column.distinct() > 2 || column.most() > 2 || column.header.is("exit|time")));
        List<ColumnSurvey> others =
                columns.that(column -> (column.isTime() || (column.axis() == Axis.AGE && !column.header.is("age")))
                        && column.complete()
                        && !named.contains(column)
                        && !column.header.namesEntry()
                        && !column.header.namesBirth());
        List<ColumnSurvey> all = Stream.concat(named.stream(), others.stream())
                .limit(MOST_CANDIDATES)
                .toList();
        if (named.size() > 1) {
            return Choice.open("several columns are named like the end of follow-up", all);
        }
        List<ColumnSurvey> blank = columns.empty().stream()
                .filter(column -> column.header.namesExit())
                .toList();
        if (named.isEmpty() && !blank.isEmpty()) {
            return Choice.open(blank.get(0).name() + " has no values yet", blank);
        }
        if (named.isEmpty()) {
            List<ColumnSurvey> unread = columns.that(column -> column.header.namesExit() && column.axis() == Axis.NONE);
            String why = unread.isEmpty()
                    ? "no column is named like the end of follow-up"
                    : unread.get(0).name() + " has values such as "
                            + Words.quote(unread.get(0).examples().get(0))
                            + ", and not only numbers or only dates with four-digit years";
            return Choice.open(why, all.isEmpty() && unread.isEmpty() ? amounts(columns) : all);
        }
        ColumnSurvey exit = named.get(0);
        if (severalOutcomes && others.stream().anyMatch(other -> other.isTime() && other.axis() == exit.axis())) {
            return Choice.open("there are several outcomes and several times; take the outcome's own", all);
        }
        if (exit.header.namesDuration() && exit.isNumber() && exit.least() < 0) {
            return Choice.open(exit.name() + " is negative in some rows", all);
        }
        return Choice.of(exit);
    }

    private static List<ColumnSurvey> amounts(Columns columns) {
        return columns
                .that(column -> column.isNumber()
                        && column.complete()
                        && column.least() >= 0
                        && column.distinct() > 5
                        && !column.header.namesId()
                        && !column.header.namesEntry()
                        && !column.header.is("age"))
                .stream()
                .limit(MOST_CANDIDATES)
                .toList();
    }

    /** While the exit is open, the entry is settled only if it is the same whichever is taken. */
    private static Choice entry(Columns columns, Choice exit) {
        List<Choice> each = exit.candidates().stream()
                .filter(candidate -> candidate.distinct() > 0)
                .map(candidate -> entryBefore(columns, candidate))
                .distinct()
                .toList();
        if (each.size() == 1) {
            return each.get(0);
        }
        List<ColumnSurvey> candidates = Stream.concat(
                        columns.that(column -> column.header.namesEntry()).stream(),
                        each.stream().flatMap(choice -> choice.candidates().stream()))
                .toList();
        if (each.isEmpty() && !exit.isOpen() && candidates.size() == 1) {
            return Choice.of(candidates.get(0));
        }
        return candidates.isEmpty() && each.isEmpty() ? Choice.NONE : Choice.open("it depends on the exit", candidates);
    }

    private static Choice entryBefore(Columns columns, ColumnSurvey exit) {
        // A length of follow-up starts at 0, whatever the date or the age was then.
        List<ColumnSurvey> named = columns.that(column -> column != exit
                && column.header.namesEntry()
                && (column.header.is("entry")
                        || !(exit.header.namesDuration()
                                && column.axis() != exit.axis()
                                && column.axis() != Axis.NONE)));
        // A few faulty rows keep a column from being taken, but must not hide that it may be the entry.
        List<ColumnSurvey> earlier = columns.that(column -> column != exit
                && !column.header.namesBirth()
                && comparable(column, exit)
                && column.rows().filter(row -> !column.has(row)).count() + column.rowsAfter(exit)
                        <= FAULTY * column.rows().count());
        List<ColumnSurvey> fit = named.stream()
                .filter(column -> column.complete() && column.axis() == exit.axis() && column.rowsAfter(exit) == 0)
                .toList();
        if (fit.size() == 1) {
            return Choice.of(fit.get(0));
        }
        if (named.isEmpty()) {
            return earlier.isEmpty()
                    ? Choice.NONE
                    : Choice.open("no column is named like the entry, but some time comes before the exit", earlier);
        }
        return Choice.open(
                fit.isEmpty() ? misfit(named.get(0), exit) : "several columns are named like the entry",
                Stream.of(fit, earlier, named).flatMap(List::stream).toList());
    }

    private static boolean comparable(ColumnSurvey column, ColumnSurvey exit) {
        if (exit.onCalendar()) {
            return column.axis() == exit.axis();
        }
        if (column.axis() == Axis.AGE) {
            return exit.axis() == Axis.AGE || exit.most() <= OLDEST;
        }
        return column.axis() == Axis.PLAIN
                && (column.isTime()
                        || column.header.namesEntry()
                        || (column.couldBeDayNumbers() && exit.couldBeDayNumbers()));
    }

    /** Why the one cannot be the entry to the other; to be asked only if it cannot. */
    static String misfit(ColumnSurvey entry, ColumnSurvey exit) {
        if (entry.axis() != exit.axis()) {
            return entry.name() + " and " + exit.name() + " do not look like times of one kind";
        }
        return entry.complete()
                ? entry.name() + " is after " + exit.name() + " in " + Words.count(entry.rowsAfter(exit), "row", "rows")
                : entry.name() + " is empty in " + Words.count(entry.missing(), "row", "rows");
    }

    /** A birth is never left open, since only the age scale needs one, and asks for it. */
    private static Choice birth(Columns columns, Choice exit) {
        List<ColumnSurvey> fit = columns.that(column -> column.header.namesBirth()
                && !exit.candidates().isEmpty()
                && exit.candidates().stream()
                        .allMatch(end -> !end.header.namesDuration()
                                && column.axis() == end.axis()
                                && (column.onCalendar() || column.isTime())
                                && column.rowsAfter(end) == 0));
        return fit.size() == 1 ? Choice.of(fit.get(0)) : Choice.NONE;
    }
}
