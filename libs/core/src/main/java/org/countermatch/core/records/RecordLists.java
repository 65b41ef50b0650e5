package org.countermatch.core.records;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.countermatch.core.Words;
import org.countermatch.core.codes.Confirmation;
import org.countermatch.core.series.RecordSeries;
import org.countermatch.core.study.CohortRules;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.variable.RecordSummary;
import org.countermatch.core.study.variable.RecordVariable;
import org.countermatch.core.study.variable.ValueRule;
import org.countermatch.core.study.variable.Variable;

/** Sorts each person's records into the series that a study reads, and counts the people whose last value had to be chosen. */
public final class RecordLists {
    private final Map<String, Read> read = new TreeMap<>();
    private final List<RecordSummary> lasts = new ArrayList<>();
    private final int[] tied;

    /** @param whole whether more than its first date is read */
    private record Read(String list, Confirmation confirmation, ValueRule values, boolean whole) {}

    public RecordLists(Study study) {
        Function<String, Confirmation> confirmation =
                list -> study.codes().get(list).confirmation();
        CohortRules rules = study.followUp();
        if (rules != null) {
            CohortRules.Stopping stopping = rules.stopping();
            rules.lists()
                    .forEach(list -> read.put(
                            list,
                            new Read(
                                    list,
                                    confirmation.apply(list),
                                    ValueRule.NONE,
                                    stopping != null && stopping.codes().equals(list))));
        }
        for (Variable variable : study.variables().values()) {
            if (variable instanceof RecordVariable coded) {
                read.put(
                        coded.series(),
                        new Read(coded.codes(), confirmation.apply(coded.codes()), coded.values(), true));
            }
            if (variable instanceof RecordSummary summary && summary.statistic() == RecordSummary.Statistic.LAST) {
                lasts.add(summary);
            }
        }
        tied = new int[lasts.size()];
    }

    /** Whether the two make the same series of the same records. */
    public boolean readsAs(RecordLists other) {
        return read.equals(other.read);
    }

    /** Takes all of one person's records, and gives their series by name. */
    public Map<String, RecordSeries> byList(List<CodedRecord> records) {
        Map<String, RecordSeries> lists = new HashMap<>();
        read.forEach((name, how) -> {
            RecordSeries series = how.confirmation().of(series(records, how));
            if (series.size() > 0) {
                lists.put(
                        name,
                        how.whole() ? series : new RecordSeries(new double[] {series.first(), Double.NaN, Double.NaN}));
            }
        });
        for (int i = 0; i < tied.length; i++) {
            tied[i] += hasTie(lists.getOrDefault(lasts.get(i).series(), RecordSeries.EMPTY)) ? 1 : 0;
        }
        return lists;
    }

    /** Of the people so far. */
    public List<String> warnings() {
        return IntStream.range(0, tied.length)
                .filter(i -> tied[i] > 0)
                .mapToObj(i -> Words.count(tied[i], "person has", "people have") + " several values of "
                        + lasts.get(i).codes() + " on one day, of which "
                        + lasts.get(i).name() + " takes the greatest.")
                .toList();
    }

    private static RecordSeries series(List<CodedRecord> records, Read how) {
        boolean plain = how.values().equals(ValueRule.NONE);
        double[] numbers = new double[3 * records.size()];
        int size = 0;
        for (CodedRecord record : records) {
            if (record.lists().contains(how.list())
                    && (plain || Double.isNaN(record.value()) || !how.values().leavesOut(record.coding()))) {
                numbers[size++] = record.date();
                numbers[size++] = record.end();
                numbers[size++] = plain ? record.value() : how.values().of(record.value(), record.coding());
            }
        }
        return size == 0 ? RecordSeries.EMPTY : new RecordSeries(Arrays.copyOf(numbers, size));
    }

    private static boolean hasTie(RecordSeries records) {
        return IntStream.range(1, records.size())
                .anyMatch(i -> records.date(i - 1) == records.date(i)
                        && Math.abs(records.value(i - 1) - records.value(i)) > 0);
    }
}
