package org.countermatch.core.cohort;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.countermatch.core.Moment;
import org.jspecify.annotations.Nullable;

/**
 * A person's row of the subjects table.
 *
 * @param entry null: at risk from the start
 * @param exit null: still followed
 * @param values the variables known for everyone; a missing one is absent. With spells, those of the last
 * @param spells start-stop rows in order, from the entry to the exit; empty where one row says it all
 */
public record Subject(
        @Nullable Moment birth,
        @Nullable Moment entry,
        @Nullable Moment exit,
        boolean event,
        Map<String, Object> values,
        List<Spell> spells) {
    /** Among the values, under a name that no variable can have: a case's event code, in a study with several. */
    public static final String OUTCOME = "(event)";

    /**
     * Likewise, for someone still observed whose entry or exit was set by a rule of follow-up and may lie beyond the data: their
     * latest date that was observed, in days since 1970.
     */
    public static final String LAST_SEEN = "(last seen)";

    public Subject {
        if (event && exit == null) {
            throw new IllegalArgumentException("a case needs an exit time");
        }
        values = NamedValues.immutable(values);
        spells = List.copyOf(spells);
    }

    public Subject(
            @Nullable Moment birth,
            @Nullable Moment entry,
            @Nullable Moment exit,
            boolean event,
            Map<String, Object> values) {
        this(birth, entry, exit, event, values, List.of());
    }

    /** Joins the spells that follow one another with no change, so that how follow-up was split leaves no trace. */
    public static Subject of(@Nullable Moment birth, List<Spell> inOrder, boolean event) {
        List<Spell> joined = new ArrayList<>();
        for (Spell given : inOrder) {
            Spell spell = new Spell(given.entry(), given.exit(), with(given.values(), null));
            Spell last = joined.isEmpty() ? null : joined.get(joined.size() - 1);
            if (last != null
                    && spell.entry().equals(last.exit())
                    && spell.values().equals(last.values())) {
                joined.set(joined.size() - 1, new Spell(last.entry(), spell.exit(), last.values()));
            } else {
                joined.add(spell);
            }
        }
        Spell last = joined.get(joined.size() - 1);
        return new Subject(
                        birth,
                        joined.get(0).entry(),
                        last.exit(),
                        event,
                        last.values(),
                        joined.size() == 1 ? List.of() : joined)
                .withOutcome(Objects.toString(
                        inOrder.get(inOrder.size() - 1).values().get(OUTCOME), null));
    }

    /** Null unless it is a case whose event code was kept. */
    public @Nullable String outcome() {
        return Objects.toString(values.get(OUTCOME), null);
    }

    /** Only a case has one. */
    public Subject withOutcome(@Nullable String code) {
        return Objects.equals(event ? code : null, outcome())
                ? this
                : new Subject(birth, entry, exit, event, with(values, event ? code : null), spells);
    }

    private static Map<String, Object> with(Map<String, Object> values, @Nullable String code) {
        if (code == null && !values.containsKey(OUTCOME)) {
            return values;
        }
        Map<String, Object> changed = new HashMap<>(values);
        changed.compute(OUTCOME, (key, earlier) -> code);
        return changed;
    }

    /** See {@link #LAST_SEEN}. */
    public Subject lastSeen(double day) {
        Map<String, Object> marked = new HashMap<>(values);
        marked.put(LAST_SEEN, day);
        return new Subject(birth, entry, exit, event, marked, spells);
    }

    /** The values of each spell, or of the one row. */
    public List<Map<String, Object>> valuesByRow() {
        return spells.isEmpty()
                ? List.of(values)
                : spells.stream().map(Spell::values).toList();
    }

    @Nullable
    Moment someTime() {
        return birth != null ? birth : entry != null ? entry : exit;
    }
}
