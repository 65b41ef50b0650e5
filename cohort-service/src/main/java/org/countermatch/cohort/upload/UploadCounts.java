package org.countermatch.cohort.upload;

import java.util.ArrayList;
import java.util.List;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.FollowUp;
import org.jspecify.annotations.Nullable;

/** How many people an upload has touched, in each of the ways that its receipt tells of. */
final class UploadCounts {
    int added;
    int changed;
    int unchanged;
    int noTimeAtRisk;
    /** Retracted because a source's whole table no longer has them. */
    int vanished;

    int specimens;
    int readouts;

    private int notEnrolled;
    private int shortened;

    /** @param followUp the person's after the change; null unless enrolled */
    void add(PersonChange change, @Nullable FollowUp followUp) {
        noTimeAtRisk += followUp != null && !followUp.hasTimeAtRisk() ? 1 : 0;
        shortened += change.shortened();
        if (!change.differs()) {
            unchanged++;
        } else if (change.observedBefore() == null && change.observed() != null) {
            added++;
        } else {
            changed++;
            notEnrolled += change.observedBefore() == null ? 1 : 0;
        }
    }

    List<String> warnings() {
        List<String> warnings = new ArrayList<>();
        if (notEnrolled > 0) {
            warnings.add(Words.count(notEnrolled, "id is", "ids are")
                    + " not enrolled. Their rows are kept, and count once they are.");
        }
        if (vanished > 0) {
            warnings.add(
                    Words.count(vanished, "person is", "people are") + " no longer in the source, and so retracted.");
        }
        if (shortened > 0) {
            warnings.add(
                    Words.count(shortened, "history has", "histories have")
                            + " lost earlier times. An upload replaces a person's whole history, so it has to repeat the rows that still hold.");
        }
        return warnings;
    }
}
