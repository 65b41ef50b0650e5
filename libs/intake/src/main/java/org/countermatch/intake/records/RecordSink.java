package org.countermatch.intake.records;

import org.countermatch.core.cohort.Ids;

/** Takes the rows of a records table in order, while it is read. The file may yet prove to have errors. */
public interface RecordSink {
    /** Where the reader numbers the people. */
    Ids ids();

    void accept(RecordRow row);
}
