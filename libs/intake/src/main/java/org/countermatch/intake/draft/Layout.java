package org.countermatch.intake.draft;

import java.util.ArrayList;
import java.util.List;
import org.countermatch.core.Words;
import org.countermatch.core.study.table.RowLayout;
import org.countermatch.core.study.table.SubjectColumn;
import org.jspecify.annotations.Nullable;

/**
 * Who a row is about, and whether it is a person or a span of their follow-up.
 *
 * @param spans the pairs of columns between which each person's rows follow one another
 * @param people null unless the rows are spans of known people
 */
record Layout(
        Choice id,
        boolean intervals,
        List<Span> spans,
        @Nullable RepeatedIds people) {
    /** With fewer people on several rows, two columns may fail to overlap by chance. */
    private static final int CONVINCING = 5;

    private static final int MOST_TIMES = 20;

    record Span(ColumnSurvey start, ColumnSurvey stop) {}

    static Layout of(Columns columns, @Nullable RowLayout given) {
        boolean told = given == RowLayout.INTERVALS;
        List<ColumnSurvey> named = columns.given(SubjectColumn.ID)
                .map(Choice::candidates)
                .orElseGet(() -> columns.that(column -> column.header.namesId()
                        && (column.header.is("id") || (column.complete() && column.distinct() > 1))));
        if (named.isEmpty() && columns.given(SubjectColumn.ID).isPresent()) {
            return new Layout(Choice.NONE, told, List.of(), null);
        }
        boolean certain = columns.isGiven(SubjectColumn.ID);
        // A person's id that repeats counts for more than a row's id that does not.
        List<ColumnSurvey> persons =
                named.stream().filter(column -> column.header.namesPerson()).toList();
        for (ColumnSurvey id : persons.isEmpty() ? named : persons) {
            RepeatedIds people = new RepeatedIds(id);
            if (people.repeats() == 0) {
                continue;
            }
            List<Span> spans = given == RowLayout.PEOPLE ? List.of() : spans(columns, people);
            if (!spans.isEmpty() || (told && (certain || id.header.namesPerson()))) {
                return new Layout(Choice.of(id), true, spans, people);
            }
            if (certain || id.header.namesPerson()) {
                String why = id.name() + " has " + Words.count(people.repeats(), "value", "values")
                        + " on several rows, which were not found to be start-stop rows; keep one row for each person";
                return new Layout(Choice.open(why, unique(named)), false, List.of(), null);
            }
        }
        return new Layout(certain ? Choice.of(named.get(0)) : single(columns, named, told), told, List.of(), null);
    }

    private static Choice single(Columns columns, List<ColumnSurvey> named, boolean intervals) {
        List<ColumnSurvey> fit = unique(named);
        List<ColumnSurvey> best = fit.stream().filter(id -> id.header.is("id")).toList();
        best = best.isEmpty()
                ? fit.stream().filter(id -> id.header.namesPerson()).toList()
                : best;
        best = best.isEmpty() ? fit : best;
        if (best.size() == 1) {
            return Choice.of(best.get(0));
        }
        if (!fit.isEmpty()) {
            return Choice.open("several columns could be the id", fit);
        }
        List<ColumnSurvey> gappy = named.stream().filter(id -> !id.complete()).toList();
        if (!gappy.isEmpty()) {
            return Choice.open(gappy.get(0).name() + " is empty in some rows", gappy);
        }
        List<ColumnSurvey> unnamed =
                columns.that(column -> (column.isWhole() || column.axis() == ColumnSurvey.Axis.NONE)
                        && !column.isTime()
                        && !column.header.namesExit()
                        && !column.header.namesEntry()
                        && !column.header.namesAge());
        List<ColumnSurvey> candidates = intervals ? unnamed : unique(unnamed);
        return candidates.isEmpty() ? Choice.NONE : Choice.open("no column is named like an id", candidates);
    }

    private static List<ColumnSurvey> unique(List<ColumnSurvey> columns) {
        return columns.stream()
                .filter(column -> column.complete() && new RepeatedIds(column).repeats() == 0)
                .toList();
    }

    private static List<Span> spans(Columns columns, RepeatedIds people) {
        List<ColumnSurvey> times = columns
                .that(column -> column.axis() != ColumnSurvey.Axis.NONE
                        && (column.isTime()
                                || column.header.namesAge()
                                || column.header.namesEntry()
                                || column.header.namesExit()))
                .stream()
                .filter(column -> !people.keep(column))
                .limit(MOST_TIMES)
                .toList();
        List<Span> named = new ArrayList<>();
        List<Span> all = new ArrayList<>();
        for (ColumnSurvey start :
                columns.given(SubjectColumn.ENTRY).map(Choice::candidates).orElse(times)) {
            for (ColumnSurvey stop :
                    columns.given(SubjectColumn.EXIT).map(Choice::candidates).orElse(times)) {
                if (start.complete() && start.axis() == stop.axis() && people.followOn(start, stop)) {
                    all.add(new Span(start, stop));
                    if ((start.header.namesEntry() || columns.isGiven(SubjectColumn.ENTRY))
                            && (stop.header.namesExit() || columns.isGiven(SubjectColumn.EXIT))) {
                        named.add(new Span(start, stop));
                    }
                }
            }
        }
        return named.isEmpty() && people.repeats() >= CONVINCING ? all : named;
    }
}
