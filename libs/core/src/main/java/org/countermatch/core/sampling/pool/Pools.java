package org.countermatch.core.sampling.pool;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.cohort.TimeAxis;
import org.countermatch.core.cohort.ValueColumn;
import org.countermatch.core.study.design.Design;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/** Everyone's follow-up, filed by the matching values and the stratum that it has, as far as those stay the same within a stretch. */
public final class Pools {
    private static final String UNSTRATIFIED = "";

    private final Design design;
    private final Stratifier stratifier;
    private final List<Variable.Fixed> fixedMatch;
    private final Variable.@Nullable Fixed by;
    private final Map<List<Object>, Map<String, Pool>> pools = new HashMap<>();
    private final Map<String, Integer> occupied = new TreeMap<>();

    /** By row, the slot of someone who has no spells. */
    private int[] slots = new int[0];
    /** By row, the pool and the slot of each spell. */
    private final Map<Integer, List<Place>> spells = new HashMap<>();

    private record Place(Pool pool, int slot) {}

    Pools(Design design, Stratifier stratifier) {
        this.design = design;
        this.stratifier = stratifier;
        fixedMatch = design.match().stream()
                .flatMap(variable -> variable.asColumn().stream())
                .toList();
        Variable strata = design.scheme().by();
        by = strata != null && stratifier.fixed() ? strata.asColumn().orElseThrow() : null;
    }

    /** Files everyone who is enrolled. The pools are counted first, so that each is made at its size. */
    void fileEveryone(TimeAxis axis, int[] hashes) {
        Cohort people = axis.people();
        ValueColumn values = by == null || !fixedMatch.isEmpty() ? null : people.column(by);
        Map<Object, Pool> byLevel = new HashMap<>();
        @Nullable Pool[] poolOfRow = new Pool[people.size()];
        for (int row = 0; row < poolOfRow.length; row++) {
            poolOfRow[row] = count(axis, row, values, byLevel);
        }
        pools.values()
                .forEach(strata -> strata.values().forEach(pool -> {
                    pool.reserve(pool.size);
                    pool.size = 0;
                }));
        slots = new int[poolOfRow.length];
        for (int row = 0; row < poolOfRow.length; row++) {
            Pool pool = poolOfRow[row];
            if (pool != null) {
                slots[row] = pool.add(row, hashes[row], axis.entry(row), axis.exit(row), axis.origin(row));
            } else if (people.isEnrolled(row)) {
                file(row, hashes[row], requireNonNull(axis.followUp(row)));
            }
        }
        occupied.clear();
        pools.values().forEach(strata -> strata.forEach((stratum, pool) -> occupy(stratum, pool.size)));
    }

    void file(int row, int hash, FollowUp person) {
        slots = row < slots.length ? slots : Arrays.copyOf(slots, row + row / 2 + 1);
        for (FollowUp.Stretch stretch : person.stretches()) {
            Function<Variable, Object> values = variable -> person.designValueAt(variable, stretch.exit());
            Pool pool = pool(values);
            slots[row] = pool.add(row, hash, stretch.entry(), stretch.exit(), person.origin());
            occupy(stratum(values), 1);
            if (!person.spells().isEmpty()) {
                spells.computeIfAbsent(row, absent -> new ArrayList<>(2)).add(new Place(pool, slots[row]));
            }
        }
    }

    /** Takes out a person as they were filed. */
    void unfile(int row, FollowUp person) {
        List<FollowUp.Stretch> stretches = person.stretches();
        for (int i = 0; i < stretches.size(); i++) {
            double time = stretches.get(i).exit();
            Function<Variable, Object> values = variable -> person.designValueAt(variable, time);
            Pool pool = pool(values);
            int slot = person.spells().isEmpty()
                    ? slots[row]
                    : requireNonNull(spells.get(row)).get(i).slot();
            pool.remove(slot);
            occupy(stratum(values), -1);
            List<Place> moved = spells.get(pool.rows[slot]);
            if (moved == null) {
                slots[pool.rows[slot]] = slot;
            } else {

                moved.set(moved.indexOf(new Place(pool, pool.size)), new Place(pool, slot));
            }
            if (!person.spells().isEmpty()) {
                requireNonNull(spells.get(row)).set(i, new Place(pool, -1));
            }
        }
        spells.remove(row);
    }

    /** The one that has a case at their failure. */
    Pool of(FollowUp failure) {
        return pool(variable -> failure.designValueAt(variable, failure.exit()));
    }

    /** Whether a pool settles both the matching and the stratum of everyone in it. */
    public boolean areStrata() {
        return stratifier.fixed() && settleMatching();
    }

    public boolean settleMatching() {
        return fixedMatch.size() == design.match().size();
    }

    /** The part of a risk set's matching that pools are filed by. */
    public List<Object> key(RiskSet riskSet) {
        return key(variable -> riskSet.matched().get(riskSet.match().indexOf(variable)));
    }

    /** The pools that have the key, by stratum where that is fixed. */
    public Map<String, Pool> withKey(List<Object> key) {
        return pools.getOrDefault(key, Map.of());
    }

    /** The design's strata; for undeclared levels, those that anyone has. */
    public List<String> strata() {
        return !stratifier.declared().isEmpty()
                ? stratifier.declared()
                : occupied.keySet().stream()
                        .filter(stratum -> !stratum.equals(UNSTRATIFIED))
                        .toList();
    }

    /** Adds one to the size of a row's pool, and returns that. Null for a row that has no pool, or several. */
    private @Nullable Pool count(TimeAxis axis, int row, @Nullable ValueColumn values, Map<Object, Pool> byLevel) {
        Cohort people = axis.people();
        if (!people.isEnrolled(row) || people.hasSpells(row)) {
            return null;
        }
        Object level = values != null ? values.other(row) : by == null && fixedMatch.isEmpty() ? UNSTRATIFIED : null;
        Pool pool = level == null ? null : byLevel.get(level);
        if (pool == null) {
            pool = pool(variable -> {
                Object value = people.value(row, variable.asColumn().orElseThrow());
                return value != null
                        ? value
                        : requireNonNull(axis.followUp(row)).designValueAt(variable, 0);
            });
            if (level != null) {
                byLevel.put(level, pool);
            }
        }
        pool.size++;
        return pool;
    }

    private Pool pool(Function<Variable, Object> values) {
        return pools.computeIfAbsent(key(values), key -> new HashMap<>())
                .computeIfAbsent(stratum(values), key -> new Pool());
    }

    private List<Object> key(Function<Variable, Object> values) {
        Object[] key = new Object[fixedMatch.size()];
        Arrays.setAll(key, i -> values.apply(fixedMatch.get(i)));
        return List.of(key);
    }

    private String stratum(Function<Variable, Object> values) {
        return by != null
                ? stratifier.stratumOf(values.apply(by))
                : stratifier.fixed() ? Stratifier.ONLY : UNSTRATIFIED;
    }

    private void occupy(String stratum, int stretches) {
        if (stretches != 0) {
            occupied.merge(stratum, stretches, (a, b) -> a + b == 0 ? null : a + b);
        }
    }
}
