package org.countermatch.intake.draft;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.Stream;

/** The rows that share an id with another row, person by person. */
final class RepeatedIds {
    private static final int FEWEST_PLACEHOLDERS = 3;

    private final List<List<Integer>> repeated;

    RepeatedIds(ColumnSurvey id) {
        Map<Long, List<Integer>> rows = new LinkedHashMap<>();
        id.rows()
                .filter(id::has)
                .forEach(row -> rows.computeIfAbsent(id.identity(row), key -> new ArrayList<>(1))
                        .add(row));
        List<List<Integer>> shared =
                rows.values().stream().filter(own -> own.size() > 1).toList();
        // The readers take several rows with the id 0 for as many people whose number is unknown.
        boolean placeholder = shared.size() == 1
                && shared.get(0).size() >= FEWEST_PLACEHOLDERS
                && id.value(shared.get(0).get(0)) == 0;
        repeated = placeholder ? List.of() : shared;
    }

    /** How many people have several rows. */
    int repeats() {
        return repeated.size();
    }

    /** Whether each person's rows follow one another between these times, with no overlap. */
    boolean followOn(ColumnSurvey start, ColumnSurvey stop) {
        return start.rowsAfter(stop) == 0
                && stop.rowsAfter(start) > start.rows().count() / 2
                && inOrder(start, stop).allMatch(own -> {
                    for (int i = 1; i < own.size(); i++) {
                        if (!(start.value(own.get(i)) >= stop.value(own.get(i - 1)) - 1e-8)) {
                            return false;
                        }
                    }
                    return true;
                });
    }

    /** Whether someone has such a row before their last. */
    boolean goOnAfter(IntPredicate event, ColumnSurvey start, ColumnSurvey stop) {
        return inOrder(start, stop)
                .anyMatch(own -> own.subList(0, own.size() - 1).stream().anyMatch(event::test));
    }

    /** Whether the column is the same in all of each person's rows. */
    boolean keep(ColumnSurvey column) {
        return repeated.stream()
                .allMatch(own -> own.stream().map(column::identity).distinct().count() == 1);
    }

    /** Whether the column only numbers each person's rows. */
    boolean countedBy(ColumnSurvey column) {
        return repeats() > 0
                && column.isWhole()
                && repeated.stream().allMatch(own -> {
                    var seen = own.stream().mapToDouble(column::value).summaryStatistics();
                    return seen.getMin() == 1 && seen.getMax() == own.size();
                });
    }

    private Stream<List<Integer>> inOrder(ColumnSurvey start, ColumnSurvey stop) {
        Comparator<Integer> byTime =
                Comparator.<Integer>comparingDouble(start::value).thenComparingDouble(stop::value);
        return repeated.stream().map(own -> own.stream().sorted(byTime).toList());
    }
}
