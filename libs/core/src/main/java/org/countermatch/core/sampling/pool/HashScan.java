package org.countermatch.core.sampling.pool;

import java.util.Arrays;
import java.util.function.IntConsumer;

/** Finds the people of lowest priority by working out everyone's, a block at a time. */
final class HashScan {
    private static final int BLOCK = 1024;
    private static final int[] NONE = new int[BLOCK];
    private static final long HIGHEST = 0xffffffffL;

    private HashScan() {}

    /** Visits slots, each at most once, until all that could win a place in the lottery have been visited. */
    static void search(int[] hashes, int size, int atRisk, Priorities.Order order, Lottery lottery, IntConsumer visit) {
        search(hashes, 0, size, atRisk, order, lottery, visit);
    }

    /** Offers the lottery those who could win a place, among the slots from one up to another. */
    static void search(
            int[] hashes, int from, int size, int atRisk, Priorities.Order order, Lottery lottery, IntConsumer visit) {
        int[] flags = new int[Math.min(BLOCK, size)];
        long done = -1;
        // The first limit lets through twice the people needed, and a few. It is raised on the rare occasions when that
        // is too few.
        for (long limit = (long) Math.min(HIGHEST, 0x1p32 * (2.0 * lottery.places() + 4) / atRisk);
                done < Math.min(HIGHEST, lottery.bar());
                limit = Math.min(HIGHEST, 4 * limit)) {
            for (int start = from; start < size; start += BLOCK) {
                int length = Math.min(BLOCK, size - start);
                System.arraycopy(hashes, start, flags, 0, length);
                order.flagUpTo(flags, Math.min(limit, lottery.bar()));
                for (int i = nextFlag(flags, 0, length); i < length; i = nextFlag(flags, i + 1, length)) {
                    long priority = order.priority(hashes[start + i]);
                    if (done < priority && priority <= limit) {
                        visit.accept(start + i);
                    }
                }
            }
            done = limit;
        }
    }

    private static int nextFlag(int[] flags, int from, int to) {
        int offset = Arrays.mismatch(flags, from, to, NONE, from, to);
        return offset < 0 ? to : from + offset;
    }
}
