package org.countermatch.intake.draft;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.regression.SimpleRegression;
import org.countermatch.core.study.table.SubjectColumn;
import org.jspecify.annotations.Nullable;

/** Finds columns that tell how follow-up went, which a model must not take as known at its start. */
final class Leaks {
    /** How unlikely a pattern has to be by chance. */
    private static final double CHANCE = 1e-4;

    private static final double CORRELATION = 0.95;
    private static final int MOST_MARKS = 60;

    /** The rows in which something happened, or did not. */
    private record Mark(String source, IntPredicate holds, double share) {}

    private final List<Mark> marks = new ArrayList<>();
    private final FollowUpTimes times;

    Leaks(List<ColumnSurvey> all, FollowUpTimes times, EventChoice outcome) {
        this.times = times;
        if (outcome.role() == SubjectColumn.EVENT) {
            for (ColumnSurvey event : outcome.choice().candidates()) {
                if (!outcome.choice().isOpen() || event.header.hintsAtOutcome()) {
                    for (Level level : event.levels()) {
                        boolean[] holds = event.holds(List.of(level.code()));
                        mark(event, row -> holds[row]);
                    }
                }
            }
        }
        for (ColumnSurvey time : all) {
            if ((time.isTime() || time == outcome.choice().column()) && !time.complete() && !time.header.namesBirth()) {
                mark(time, time::has);
                mark(time, row -> !time.has(row));
            }
        }
    }

    /** What gives the column away; null if nothing does. */
    @Nullable
    String in(ColumnSurvey column) {
        int[] filled = column.complete() ? new int[0] : rows(column, column::has);
        int[] unusual = column.levels().isEmpty() ? new int[0] : unusual(column);
        for (Mark mark : marks) {
            if (within(filled, mark) || within(unusual, mark)) {
                return "it goes with " + mark.source + " too closely to have been known at entry";
            }
        }
        ColumnSurvey entry = times.entry().column();
        for (ColumnSurvey exit : times.exit().candidates()) {
            if (entry != null
                    && entry.couldBeDayNumbers()
                    && column.levels().isEmpty()
                    && column.least() >= entry.least()
                    && column.least() <= exit.most()) {
                return "its values lie among the times of follow-up";
            }
            if (column.isNumber() && column != exit && follows(column, entry, exit)) {
                return "it all but repeats the length of follow-up";
            }
        }
        return null;
    }

    private void mark(ColumnSurvey source, IntPredicate holds) {
        if (marks.size() < MOST_MARKS) {
            double share =
                    (double) source.rows().filter(holds).count() / source.rows().count();
            marks.add(new Mark(source.name(), holds, share));
        }
    }

    private static boolean within(int[] rows, Mark mark) {
        return Math.pow(mark.share, rows.length) < CHANCE && IntStream.of(rows).allMatch(mark.holds);
    }

    /** The rows that have a value other than the commonest. */
    private static int[] unusual(ColumnSurvey column) {
        Map<Long, Integer> counts = new HashMap<>();
        column.rows().filter(column::has).forEach(row -> counts.merge(column.identity(row), 1, Integer::sum));
        long usual = counts.entrySet().stream()
                .max(Map.Entry.comparingByValue())
                .map(Map.Entry::getKey)
                .orElse(0L);
        return rows(column, row -> column.has(row) && column.identity(row) != usual);
    }

    private static int[] rows(ColumnSurvey column, IntPredicate which) {
        return column.rows().filter(which).toArray();
    }

    private static boolean follows(ColumnSurvey column, @Nullable ColumnSurvey entry, ColumnSurvey exit) {
        SimpleRegression line = new SimpleRegression();
        column.rows().forEach(row -> {
            double length = exit.value(row) - (entry == null ? 0 : entry.value(row));
            if (!Double.isNaN(length + column.value(row))) {
                line.addData(length, column.value(row));
            }
        });
        return line.getN() >= 10 && Math.abs(line.getR()) > CORRELATION;
    }
}
