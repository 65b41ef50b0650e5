package org.countermatch.core.cohort;

import java.util.Arrays;

/** Sorts ids that lie end to end in UTF-8, by their bytes from the first, into the order that they have as Strings. */
final class IdOrder {
    private static final int FEWEST_BY_RADIX = 24;
    private static final int KEYS = 259;

    private final byte[] bytes;
    private final int[] starts;
    private final int[] order;
    private final int[] spare;

    IdOrder(byte[] bytes, int[] starts, int size) {
        this.bytes = bytes;
        this.starts = starts;
        order = new int[size];
        spare = new int[size];
        Arrays.setAll(order, number -> number);
    }

    int[] sorted() {
        sort(0, order.length, 0);
        return order;
    }

    private void sort(int from, int to, int depth) {
        if (to - from < FEWEST_BY_RADIX) {
            insert(from, to, depth);
            return;
        }
        int[] ends = new int[KEYS + 1];
        for (int i = from; i < to; i++) {
            ends[key(order[i], depth) + 1]++;
        }
        for (int key = 0; key < KEYS; key++) {
            ends[key + 1] += ends[key];
        }
        for (int i = from; i < to; i++) {
            spare[from + ends[key(order[i], depth)]++] = order[i];
        }
        System.arraycopy(spare, from, order, from, to - from);
        for (int key = 1; key < KEYS; key++) {
            if (ends[key] - ends[key - 1] > 1) {
                sort(from + ends[key - 1], from + ends[key], depth + 1);
            }
        }
    }

    private void insert(int from, int to, int depth) {
        for (int i = from + 1; i < to; i++) {
            int number = order[i];
            int at = i;
            for (; at > from && precedes(number, order[at - 1], depth); at--) {
                order[at] = order[at - 1];
            }
            order[at] = number;
        }
    }

    /** No two ids are equal, so the loop ends. */
    private boolean precedes(int a, int b, int from) {
        int depth = from;
        while (key(a, depth) == key(b, depth)) {
            depth++;
        }
        return key(a, depth) < key(b, depth);
    }

    /** 0 past the end. In a String, U+E000 to U+FFFF, which start with EE or EF, come after the characters that take four bytes. */
    private int key(int number, int depth) {
        int at = starts[number] + depth;
        int value = at < starts[number + 1] ? (bytes[at] & 0xff) + 1 : 0;
        return value == 0xef || value == 0xf0 ? value + 18 : value;
    }
}
