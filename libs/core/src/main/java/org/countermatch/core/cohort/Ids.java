package org.countermatch.core.cohort;

import java.util.Arrays;
import java.util.Objects;
import java.util.SplittableRandom;

/** Numbers ids from 0, in the order in which they come. It takes a quarter of the memory of a hash map. */
public final class Ids {
    /** Unknown to whoever writes a file, so that no choice of ids can crowd one part of the table. */
    private static final long SALT = new SplittableRandom().nextLong();

    private String[] ids = new String[8];

    /** Open addressing. An entry is the id's hash, and below it 1 + its number; 0 is free. */
    private long[] table = new long[16];

    private int size;

    public int size() {
        return size;
    }

    public String get(int number) {
        return ids[Objects.checkIndex(number, size)];
    }

    /** The id's number, or −1. */
    public int find(String id) {
        return (int) table[place(id, hash(id))] - 1;
    }

    /** The id's number, which for a new one is the size before this call. */
    public int add(String id) {
        int hash = hash(id);
        int place = place(id, hash);
        if (table[place] != 0) {
            return (int) table[place] - 1;
        }
        if (size == ids.length) {
            ids = Arrays.copyOf(ids, size + size / 2);
        }
        ids[size++] = id;
        table[place] = (long) hash << Integer.SIZE | size;
        if (size > table.length / 3 * 2) {
            grow();
        }
        return size - 1;
    }

    private int place(String id, int hash) {
        int place = hash & (table.length - 1);
        while (table[place] != 0
                && !((int) (table[place] >>> Integer.SIZE) == hash && ids[(int) table[place] - 1].equals(id))) {
            place = (place + 1) & (table.length - 1);
        }
        return place;
    }

    private void grow() {
        long[] entries = table;
        table = new long[2 * entries.length];
        for (long entry : entries) {
            if (entry != 0) {
                int place = (int) (entry >>> Integer.SIZE) & (table.length - 1);
                while (table[place] != 0) {
                    place = (place + 1) & (table.length - 1);
                }
                table[place] = entry;
            }
        }
    }

    private static int hash(String id) {
        long hash = SALT;
        for (int i = 0; i < id.length(); i++) {
            hash = (hash ^ id.charAt(i)) * 0x9e3779b97f4a7c15L;
            hash ^= hash >>> 29;
        }
        return (int) (hash >>> Integer.SIZE);
    }
}
