package org.countermatch.core.cohort;

import java.util.Map;
import org.countermatch.core.Moment;
import org.jspecify.annotations.Nullable;

/**
 * One of a person's start-stop rows. Its values hold when entry &lt; t ≤ exit.
 *
 * @param exit null: it goes on
 */
public record Spell(Moment entry, @Nullable Moment exit, Map<String, Object> values) {
    public Spell {
        values = NamedValues.immutable(values);
    }
}
