package org.countermatch.core.cohort;

import java.util.Map;
import org.countermatch.core.Moment;
import org.jspecify.annotations.Nullable;

/**
 * A person's row of the subjects table.
 *
 * @param entry null: at risk from the start
 * @param exit null: still followed
 * @param values the variables known for everyone; a missing one is absent
 */
public record Subject(
        @Nullable Moment birth,
        @Nullable Moment entry,
        @Nullable Moment exit,
        boolean event,
        Map<String, Object> values) {

    public Subject {
        if (event && exit == null) {
            throw new IllegalArgumentException("a case needs an exit time");
        }
        values = Values.immutable(values);
    }

    @Nullable
    Moment someTime() {
        return birth != null ? birth : entry != null ? entry : exit;
    }
}
