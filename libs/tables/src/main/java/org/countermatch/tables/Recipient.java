package org.countermatch.tables;

import java.util.List;

/** A {@link BatchRecipient} for programs that would rather have one person at a time. */
public interface Recipient {
    /** All that the table says about one person. */
    void accept(List<Report> reports);

    /** Follows the last person. */
    default void finish() {}
}
