package org.countermatch.core.sampling.live;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampleSummary;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.sampling.draw.Draw;
import org.countermatch.core.sampling.live.PeopleTally.Mark;
import org.jspecify.annotations.Nullable;

/** The sums over a sample's sets that its summary needs, kept up as sets come and go. */
public final class SetTally {
    private record Counted(@Nullable SampledSet set, List<Mark> progress, long shortAbove) {}

    int sets;
    int cases;
    int open;
    int withoutControl;
    int onePersonStrata;

    private final Map<String, Counted> counted = new HashMap<>();
    private final Map<Integer, Integer> setsByStrata = new HashMap<>();
    private final TreeMap<Long, Integer> drawsByShortAbove = new TreeMap<>();
    private final Map<String, int[]> response = new TreeMap<>();

    /** Counts a draw and its set in place of the last with their id; null takes those out. */
    public void recount(String id, @Nullable SampledSet set, @Nullable Draw draw, Function<String, Mark> progress) {
        Mark[] marks = new Mark[set == null ? 0 : set.members().size()];
        for (int i = 0; set != null && i < marks.length; i++) {
            marks[i] = progress.apply(set.members().get(i).id());
        }
        Counted now = draw == null ? null : new Counted(set, List.of(marks), draw.shortAbove());
        add(now == null ? counted.remove(id) : counted.put(id, now), -1);
        add(now, 1);
    }

    /** Of a design that plans so many members per case. */
    int shortSets(long planned) {
        return drawsByShortAbove.headMap(planned).values().stream()
                .mapToInt(Integer::intValue)
                .sum();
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
        drawsByShortAbove.merge(one.shortAbove(), sign, Integer::sum);
        SampledSet set = one.set();
        if (set == null) {
            return;
        }
        Set<String> strata = new HashSet<>();
        for (int i = 0; i < set.members().size(); i++) {
            Member member = set.members().get(i);
            strata.add(member.stratum());
            onePersonStrata += member.atRisk() == 1 ? sign : 0;
            int[] counts = response.computeIfAbsent(member.stratum(), stratum -> new int[3]);
            counts[0] += sign;
            counts[1] += one.progress().get(i) == Mark.MEASURED ? sign : 0;
            counts[2] += one.progress().get(i) == Mark.UNMEASURABLE ? sign : 0;
        }
        sets += sign;
        cases += sign * set.cases();
        if (set.open()) {
            open += sign;
        } else {
            withoutControl += set.cases() == set.members().size() ? sign : 0;
            setsByStrata.merge(strata.size(), sign, Integer::sum);
        }
    }
}
