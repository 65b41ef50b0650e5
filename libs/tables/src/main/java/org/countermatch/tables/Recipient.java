package org.countermatch.tables;

import java.util.List;

/**
 * Takes a table's good rows while it is read, so that a large one is never held whole. The file may yet prove to have errors.
 * An {@link InvalidInputException} from here joins those, so that one list has them all.
 */
public interface Recipient {
    /** All that the table says about one person. */
    void accept(List<Report> reports);

    /** Follows the last person. */
    default void finish() {}
}
