package org.countermatch.core.sampling.live;

import java.util.BitSet;
import java.util.Iterator;
import java.util.stream.IntStream;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.Person;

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

    /** A row's record before the revision. */
    public Person before(int row) {
        return isNew(row)
                ? Person.unknown(people.id(row))
                : has(row) ? former.get(former.ids().find(people.ids(), row)) : people.get(row);
    }

    private void put(Cohort batch, int batchRow) {
        int row = known == 0 ? -1 : people.ids().find(batch.ids(), batchRow);
        if (row >= 0 && !changed.get(row)) {
            if (people.get(row).equals(batch.get(batchRow))) {
                return;
            }
            former.put(people, row);
        }
        changed.set(people.put(batch, batchRow));
    }
}
