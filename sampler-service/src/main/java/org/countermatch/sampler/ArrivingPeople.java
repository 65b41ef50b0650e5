package org.countermatch.sampler;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.Person;
import org.countermatch.service.event.Revision;

/** A revision's people in batches. If it restates the study, a last batch empties the record of everyone whom it leaves out. */
final class ArrivingPeople implements Iterator<Cohort> {
    private final Iterator<Cohort> batches;
    private final Cohort known;

    /** The rows of those who are not mentioned so far; empty unless the revision restates. */
    private final BitSet unmentioned = new BitSet();

    private final List<String> leftOut = new ArrayList<>();
    private long records;

    ArrivingPeople(Revision revision, Cohort known) {
        this.known = known;
        batches = revision.batches();
        unmentioned.set(0, revision.restates() ? known.size() : 0);
    }

    @Override
    public boolean hasNext() {
        return batches.hasNext() || !unmentioned.isEmpty();
    }

    @Override
    public Cohort next() {
        if (!batches.hasNext()) {
            unmentioned.stream().mapToObj(known::id).forEach(leftOut::add);
            unmentioned.clear();
            return Cohort.copyOf(leftOut.stream().map(Person::unknown).toList());
        }
        Cohort batch = batches.next();
        records += batch.size();
        if (!unmentioned.isEmpty()) {
            IntStream.range(0, batch.size())
                    .map(row -> known.ids().find(batch.ids(), row))
                    .filter(row -> row >= 0)
                    .forEach(unmentioned::clear);
        }
        return batch;
    }

    /** Follows the last batch. */
    List<String> leftOut() {
        return leftOut;
    }

    long records() {
        return records;
    }
}
