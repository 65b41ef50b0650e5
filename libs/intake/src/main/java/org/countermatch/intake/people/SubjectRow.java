package org.countermatch.intake.people;

import java.util.Map;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.Subject;
import org.jspecify.annotations.Nullable;

/**
 * One good row of the subjects table.
 *
 * @param measured offline, the measured variables that it has a value for
 * @param eventCell what its event cell holds
 * @param eventDate where the study takes the event from a date
 */
record SubjectRow(
        long number,
        Subject subject,
        Map<String, Object> measured,
        MissingEvents.Cell eventCell,
        @Nullable Moment eventDate) {
    SubjectRow with(Subject other) {
        return new SubjectRow(number, other, measured, MissingEvents.Cell.CODE, null);
    }
}
