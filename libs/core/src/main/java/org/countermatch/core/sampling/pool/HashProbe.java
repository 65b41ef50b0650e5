package org.countermatch.core.sampling.pool;

import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/**
 * Finds the people of lowest priority by going through the priorities from 0, and looking up who has the hash that gives
 * each. The more people are at risk, the sooner it ends.
 */
final class HashProbe {
    /** A probe costs about this many steps of a scan. */
    private static final int COST = 8;

    private static final int[] OFFSETS = IntStream.range(0, 512).toArray();

    private final int[] hashes;

    /** A Bloom filter with two bits in one word for each person. Nearly every probe ends here, in the processor's cache. */
    private final long[] filter;

    private final int shift;

    /** Open addressing: 1 + a slot, or 0. */
    private final int[] table;

    HashProbe(int[] hashes, int size) {
        this.hashes = hashes;
        filter = new long[Math.max(2, Integer.highestOneBit(size) / 2)];
        shift = Integer.numberOfLeadingZeros(filter.length - 1);
        table = new int[4 * Integer.highestOneBit(size)];
        for (int slot = 0; slot < size; slot++) {
            filter[hashes[slot] >>> shift] |= bits(hashes[slot]);
            int place = hashes[slot] & (table.length - 1);
            while (table[place] != 0) {
                place = (place + 1) & (table.length - 1);
            }
            table[place] = slot + 1;
        }
    }

    /** Whether probing is likely to beat a scan. */
    static boolean pays(int places, int atRisk, int size) {
        return COST * 0x1p32 * places / atRisk < size;
    }

    /** Visits slots, each at most once, until all that could win a place in the lottery have been visited. */
    void search(Priorities.Order order, Lottery lottery, IntConsumer visit) {
        int[] probes = new int[OFFSETS.length];
        for (long base = 0; base <= lottery.bar() && base < 1L << Integer.SIZE; base += probes.length) {
            System.arraycopy(OFFSETS, 0, probes, 0, probes.length);
            order.invert(probes, (int) base);
            for (int i = sift(probes) - 1; i >= 0; i--) {
                for (int place = probes[i] & (table.length - 1);
                        table[place] != 0;
                        place = (place + 1) & (table.length - 1)) {
                    if (hashes[table[place] - 1] == probes[i]) {
                        visit.accept(table[place] - 1);
                    }
                }
            }
        }
    }

    /** Moves the probes that pass the filter to the front, and counts them. */
    private int sift(int[] probes) {
        int passed = 0;
        for (int probe : probes) {
            if ((~filter[probe >>> shift] & bits(probe)) == 0) {
                probes[passed++] = probe;
            }
        }
        return passed;
    }

    private static long bits(int hash) {
        return 1L << hash | 1L << (hash >>> 6);
    }
}
