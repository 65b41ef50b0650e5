package org.countermatch.cohort.slips;

import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.countermatch.core.RefusalException;
import org.countermatch.core.study.Guard;

/** A warning that a write may be a slip. */
public record Alarm(Guard kind, String warning) {
    /** Refuses the write if some alarm is of a kind that is guarded. */
    public static void check(List<Alarm> alarms, Set<Guard> guarded) {
        if (alarms.stream().anyMatch(alarm -> guarded.contains(alarm.kind))) {
            throw new RefusalException(
                    RefusalException.Reason.GUARDED,
                    alarms.stream()
                            .map(Alarm::warning)
                            .collect(Collectors.joining(
                                    " ",
                                    "This looks like a mistake, so nothing was stored. ",
                                    " If it is meant, send it again with confirm=true.")));
        }
    }
}
