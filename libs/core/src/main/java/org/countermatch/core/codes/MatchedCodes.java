package org.countermatch.core.codes;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.countermatch.core.Words;

/** The codes that each list has matched, with their counts, so that a wrong list is seen. */
public final class MatchedCodes {
    /** How many records have a code. */
    public record Count(String code, String system, long records) {}

    private final CodeLists lists;
    private final Map<String, Map<Coding, Long>> counts = new LinkedHashMap<>();

    public MatchedCodes(CodeLists lists) {
        this.lists = lists;
        lists.names().forEach(name -> counts.put(name, new HashMap<>()));
    }

    public void add(Coding coding, long records) {
        counts.forEach((name, matched) -> {
            if (records > 0 && lists.get(name).matches(coding)) {
                matched.merge(Coding.of(coding.shown(), coding.system()), records, Long::sum);
            }
        });
    }

    /** By list, the commonest first. */
    public Map<String, List<Count>> byList() {
        Map<String, List<Count>> sorted = new LinkedHashMap<>();
        counts.forEach((name, matched) -> sorted.put(name, commonestFirst(matched)));
        return sorted;
    }

    public static List<Count> commonestFirst(Map<Coding, Long> records) {
        return records.entrySet().stream()
                .map(each -> new Count(each.getKey().code(), each.getKey().system(), each.getValue()))
                .sorted(Comparator.comparingLong(Count::records)
                        .reversed()
                        .thenComparing(Count::code)
                        .thenComparing(Count::system))
                .toList();
    }

    public List<String> warnings() {
        List<String> warnings = new ArrayList<>();
        byList().forEach((name, matched) -> {
            CodeList list = lists.get(name);
            List<String> systems = matched.stream()
                    .map(Count::system)
                    .filter(system -> !system.isEmpty() && !system.equals(Coding.DEATH))
                    .distinct()
                    .sorted()
                    .toList();
            List<String> numbers = matched.stream()
                    .map(Count::code)
                    .filter(list::takesNumberByItsStart)
                    .toList();
            if (matched.isEmpty()) {
                warnings.add("The code list " + name + " matches no record.");
            }
            if (systems.size() > 1 && !list.knowsItsSystems()) {
                warnings.add("The code list " + name + " matches codes of several systems (" + Words.list(systems)
                        + "). Name those that it is meant for under \"system\".");
            }
            if (!numbers.isEmpty()) {
                warnings.add("The code list " + name + " matches " + Words.list(numbers)
                        + " by their first digits. If such codes have no hierarchy, list them under \"exact\".");
            }
        });
        return warnings;
    }
}
