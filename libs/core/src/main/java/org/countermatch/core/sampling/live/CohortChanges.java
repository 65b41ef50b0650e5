package org.countermatch.core.sampling.live;

import java.util.BitSet;
import java.util.Iterator;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.cohort.TimeAxis;
import org.countermatch.core.study.design.Design;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/** Writes one revision's records into a cohort, and keeps those that they replace. */
public final class CohortChanges {
    private final Cohort people;
    private final Cohort former = new Cohort();
    private final BitSet changed = new BitSet();
    private final int known;

    public CohortChanges(Cohort people, Iterator<Cohort> batches) {
        this.people = people;
        known = people.size();
        batches.forEachRemaining(batch -> {
            for (int row = 0; row < batch.size(); row++) {
                put(batch, row);
            }
        });
    }

    public int count() {
        return changed.cardinality();
    }

    /** The rows that are new, or differ. */
    public IntStream rows() {
        return changed.stream();
    }

    boolean has(int row) {
        return changed.get(row);
    }

    boolean isNew(int row) {
        return row >= known;
    }

    /** A row's follow-up before the revision, on an axis of the cohort; null if it had none. */
    public @Nullable FollowUp before(int row, TimeAxis axis) {
        if (isNew(row)) {
            return null;
        }
        return has(row)
                ? new TimeAxis(former, axis.timescale(), axis.times()).followUp(formerRow(row))
                : axis.followUp(row);
    }

    /** Whether a changed row stands in every draw as it did. Unless the design asks for one, measurements never reach a draw. */
    public boolean isDrawnAlike(int row, Design design) {
        if (isNew(row)) {
            return !people.isEnrolled(row);
        }
        int was = formerRow(row);
        Variable asked = design.asked();
        return people.hasSubjectOf(row, former, was)
                && people.adopted(row).equals(former.adopted(was))
                && (!people.isEnrolled(row)
                        || ((asked == null || people.canMeasure(row, asked) == former.canMeasure(was, asked))
                                && Stream.concat(design.variables().stream(), Stream.ofNullable(asked))
                                        .allMatch(variable -> Objects.equals(
                                                variable.dataOf(people.data(row)),
                                                variable.dataOf(former.data(was))))));
    }

    private int formerRow(int row) {
        return former.ids().find(people.ids(), row);
    }

    private void put(Cohort batch, int batchRow) {
        int row = known == 0 ? -1 : people.ids().find(batch.ids(), batchRow);
        if (row >= 0 && !changed.get(row)) {
            if (people.hasRecordOf(row, batch, batchRow)) {
                return;
            }
            former.put(people, row);
        }
        changed.set(people.put(batch, batchRow));
    }
}
