package org.countermatch.core.records;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.countermatch.core.Words;
import org.countermatch.core.series.RecordSeries;
import org.countermatch.core.study.CohortRules;
import org.countermatch.core.study.RecordVariable;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.Variable;

/** Sorts each person's records under the code lists that a study reads, and counts the people whose values are in doubt. */
public final class RecordLists {
    private final List<RecordVariable> variables;
    private final Set<String> readWhole;
    private final Set<String> read;
    private final int[] inDoubt;

    public RecordLists(Study study) {
        variables = study.variables().values().stream()
                .filter(RecordVariable.class::isInstance)
                .map(RecordVariable.class::cast)
                .toList();
        readWhole = variables.stream().map(Variable::series).collect(Collectors.toSet());
        read = new TreeSet<>(readWhole);
        CohortRules rules = study.followUp();
        read.addAll(rules == null ? List.of() : rules.lists());
        inDoubt = new int[variables.size()];
    }

    /** Takes all of one person's records. Of a list that only the rules read, it keeps the first date alone. */
    public Map<String, RecordSeries> byList(List<CodedRecord> records) {
        Map<String, RecordSeries> lists = new HashMap<>();
        for (String list : read) {
            double[] numbers = new double[3 * records.size()];
            int size = 0;
            for (CodedRecord record : records) {
                if (record.lists().contains(list)) {
                    numbers[size++] = record.date();
                    numbers[size++] = record.end();
                    numbers[size++] = record.value();
                }
            }
            if (size > 0) {
                RecordSeries series = new RecordSeries(Arrays.copyOf(numbers, size));
                lists.put(
                        list,
                        readWhole.contains(list)
                                ? series
                                : new RecordSeries(new double[] {series.first(), Double.NaN, Double.NaN}));
            }
        }
        for (int i = 0; i < inDoubt.length; i++) {
            RecordSeries series = lists.get(variables.get(i).series());
            inDoubt[i] += series != null && variables.get(i).isInDoubt(series) ? 1 : 0;
        }
        return lists;
    }

    /** Of the people so far. */
    public List<String> warnings() {
        return IntStream.range(0, inDoubt.length)
                .filter(i -> inDoubt[i] > 0)
                .mapToObj(i -> Words.count(inDoubt[i], "person has ", "people have ")
                        + variables.get(i).doubt())
                .toList();
    }
}
