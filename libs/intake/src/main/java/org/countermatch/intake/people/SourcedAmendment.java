package org.countermatch.intake.people;

import java.util.List;
import org.countermatch.core.InputError;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.cohort.Batch;
import org.jspecify.annotations.Nullable;

/**
 * An amendment, and where it came from.
 *
 * @param source what messages call the table
 * @param row the first of its rows; 0 if no file stands behind it
 */
public record SourcedAmendment(String source, long row, Amendment amendment) {
    /** All that a batch says about one of its people. */
    public static List<SourcedAmendment> of(String source, Batch batch, int row) {
        return batch.parts(row).stream()
                .map(part -> new SourcedAmendment(source, part.sourceRow(), part.amendment()))
                .toList();
    }

    public InputError error(@Nullable String column, String message) {
        return new InputError(source, row == 0 ? null : row, column, message);
    }
}
