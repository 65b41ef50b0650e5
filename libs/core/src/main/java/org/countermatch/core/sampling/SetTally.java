package org.countermatch.core.sampling;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The sums over a sample's sets that its summary needs, kept up as sets come and go. */
final class SetTally {
    private record Response(String stratum, boolean measured, boolean unmeasurable) {}

    private record Counted(SampledSet set, List<Response> responses) {}

    int cases;
    int open;
    int withoutControl;
    int onePersonStrata;

    private final Map<String, Counted> counted = new HashMap<>();
    private final Map<Integer, Integer> setsByStrata = new HashMap<>();
    private final Map<String, int[]> response = new TreeMap<>();

    /** Counts a set in place of the last with its id; null takes that one out. */
    void recount(String id, @Nullable SampledSet set, Predicate<String> measured, Predicate<String> unmeasurable) {
        Counted now = set == null
                ? null
                : new Counted(
                        set,
                        set.members().stream()
                                .map(member -> new Response(
                                        member.stratum(), measured.test(member.id()), unmeasurable.test(member.id())))
                                .toList());
        add(now == null ? counted.remove(id) : counted.put(id, now), -1);
        add(now, 1);
    }

    int sets() {
        return counted.size();
    }

    /** Of a design with so many strata. */
    int emptyStrata(int strata) {
        return setsByStrata.entrySet().stream()
                .mapToInt(sets -> sets.getValue() * Math.max(0, strata - sets.getKey()))
                .sum();
    }

    List<SampleSummary.StratumResponse> response() {
        return response.entrySet().stream()
                .filter(e -> e.getValue()[0] > 0)
                .map(e -> new SampleSummary.StratumResponse(
                        e.getKey(), e.getValue()[0], e.getValue()[1], e.getValue()[2]))
                .toList();
    }

    private void add(@Nullable Counted one, int sign) {
        if (one == null) {
            return;
        }
        SampledSet set = one.set();
        Set<String> strata = new HashSet<>();
        for (Member member : set.members()) {
            strata.add(member.stratum());
            onePersonStrata += member.atRisk() == 1 ? sign : 0;
        }
        for (Response member : one.responses()) {
            int[] counts = response.computeIfAbsent(member.stratum(), stratum -> new int[3]);
            counts[0] += sign;
            counts[1] += member.measured() ? sign : 0;
            counts[2] += member.unmeasurable() ? sign : 0;
        }
        cases += sign * set.cases();
        if (set.open()) {
            open += sign;
        } else {
            withoutControl += set.cases() == set.members().size() ? sign : 0;
            setsByStrata.merge(strata.size(), sign, Integer::sum);
        }
    }
}
