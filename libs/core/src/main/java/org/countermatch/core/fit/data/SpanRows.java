package org.countermatch.core.fit.data;

import java.util.Arrays;
import org.countermatch.core.fit.likelihood.CoxLikelihood;
import org.countermatch.core.fit.likelihood.Spans;
import org.jspecify.annotations.Nullable;

/** Collects the rows of a Cox fit: whose each is, and at which instants it is at risk. */
public final class SpanRows {
    private int[] people;
    private int[] firsts;
    private int[] lasts;
    private int[] failsAt;
    private int size;

    SpanRows(int expected) {
        people = new int[expected];
        firsts = new int[expected];
        lasts = new int[expected];
        failsAt = new int[expected];
    }

    /** @param failure the instant at which the row fails, or −1 */
    void add(int person, int first, int last, int failure) {
        if (size == people.length) {
            resize(size + size / 2 + 1);
        }
        people[size] = person;
        firsts[size] = first;
        lasts[size] = failure >= 0 ? failure - 1 : last;
        failsAt[size++] = failure;
    }

    public int[] people() {
        resize(size);
        return people;
    }

    public int first(int row) {
        return firsts[row];
    }

    /** The last instant at which a row is at risk, which may be that of its failure. */
    public int last(int row) {
        return failsAt[row] >= 0 ? failsAt[row] : lasts[row];
    }

    public boolean fails(int row) {
        return failsAt[row] >= 0;
    }

    CoxLikelihood likelihood(int instants, boolean efron, double @Nullable [] weights) {
        resize(size);
        return new CoxLikelihood(new Spans(firsts, lasts, instants), failsAt, instants, efron, weights);
    }

    private void resize(int capacity) {
        if (capacity != people.length) {
            people = Arrays.copyOf(people, capacity);
            firsts = Arrays.copyOf(firsts, capacity);
            lasts = Arrays.copyOf(lasts, capacity);
            failsAt = Arrays.copyOf(failsAt, capacity);
        }
    }
}
