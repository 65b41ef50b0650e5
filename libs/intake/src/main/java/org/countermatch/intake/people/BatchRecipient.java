package org.countermatch.intake.people;

import org.countermatch.core.cohort.Batch;

/**
 * Takes a table's good rows in columns while it is read, so that a large one is never held whole. The file may yet prove
 * to have errors. An {@link InvalidInputException} from here joins those, so that one list has them all.
 */
public interface BatchRecipient {
    /** No other batch has any of its people. */
    void accept(Batch batch);

    /** Follows the last batch. */
    default void finish() {}
}
