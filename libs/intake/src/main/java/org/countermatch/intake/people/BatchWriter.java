package org.countermatch.intake.people;

import org.countermatch.core.cohort.Batch;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.Ids;
import org.jspecify.annotations.Nullable;

/** The batch that a reader is filling. It goes to the recipient when it is full, between one person and the next. */
final class BatchWriter {
    private static final int MOST_PEOPLE = 5000;
    private static final int MOST_ROWS = 100_000;

    private final BatchRecipient recipient;
    private final boolean whole;
    private Batch batch;
    private int rows;

    /** With a cohort, which has to be empty, the whole table is read straight into that, as one batch. */
    BatchWriter(BatchRecipient recipient, boolean retracts, @Nullable Cohort into) {
        this.recipient = recipient;
        whole = into != null;
        batch = new Batch(into == null ? new Cohort() : into, retracts);
    }

    /** A reader that never calls {@link #next} has everyone in this one. */
    Batch batch() {
        return batch;
    }

    /** Where to number all the table's ids. If there is only one batch, its own serve. */
    Ids allIds() {
        return whole ? batch.people().ids() : new Ids();
    }

    /** Starts on a person who has so many of the table's rows, and returns their row in the {@link #batch} that is then current. */
    @SuppressWarnings("ReferenceEquality")
    int next(Ids ids, int person, long firstRow, int rowCount) {
        if (!whole && (batch.size() >= MOST_PEOPLE || rows >= MOST_ROWS)) {
            pass();
        }
        rows += rowCount;
        int row = ids == batch.people().ids() ? person : batch.people().ids().add(ids, person);
        batch.addSourceRow(row, firstRow);
        return row;
    }

    void finish() {
        pass();
        recipient.finish();
    }

    private void pass() {
        Batch full = batch;
        batch = new Batch(full.retracts());
        rows = 0;
        recipient.accept(full);
    }
}
