package org.countermatch.cohort.slips;

import jakarta.ws.rs.core.Response;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.countermatch.core.study.Guard;
import org.countermatch.web.Problem;

/** A warning that a write may be a slip. */
public record Alarm(Guard kind, String warning) {
    /** The type of the problem that refuses it. */
    public static final String GUARDED = "urn:countermatch:guarded";

    /** Refuses the write if some alarm is of a kind that is guarded. */
    public static void check(List<Alarm> alarms, Set<Guard> guarded) {
        if (alarms.stream().anyMatch(alarm -> guarded.contains(alarm.kind))) {
            Problem plain = Problem.of(
                    Response.Status.CONFLICT,
                    alarms.stream()
                            .map(Alarm::warning)
                            .collect(Collectors.joining(
                                    " ",
                                    "This looks like a slip, so nothing was stored. ",
                                    " If it is meant, send it again with confirm=true.")));
            throw new Problem(GUARDED, plain.title(), plain.status(), plain.detail(), null, null).toException();
        }
    }
}
