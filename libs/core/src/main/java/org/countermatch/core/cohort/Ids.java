package org.countermatch.core.cohort;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Objects;
import java.util.SplittableRandom;

/** Numbers ids from 0, in the order in which they come. They are kept end to end as UTF-8, with no object for each. */
public final class Ids {
    /** Unknown to whoever writes a file, so that no choice of ids can crowd one part of the table. */
    private static final long SALT = new SplittableRandom().nextLong();

    private byte[] bytes = new byte[64];
    /** By number, where the id starts; and after the last, where it ends. */
    private int[] starts = new int[9];
    /** Open addressing. An entry is the id's hash, and below it 1 + its number; 0 is free. */
    private long[] table = new long[16];

    private int size;

    /** Keeps the compiler from dropping the reads of {@link #expect}. */
    @SuppressWarnings("UnusedVariable")
    private long fetched;

    public int size() {
        return size;
    }

    public String get(int number) {
        return new String(bytes, starts[Objects.checkIndex(number, size)], starts[number + 1] - starts[number], UTF_8);
    }

    /** The id's number, or −1. */
    public int find(String id) {
        byte[] text = id.getBytes(UTF_8);
        return find(text, 0, text.length);
    }

    /** The number here of the id that other ids have under that number, or −1. */
    public int find(Ids others, int number) {
        return find(others.bytes, others.starts[number], others.starts[number + 1]);
    }

    /** The id's number, which for a new one is the size before this call. */
    public int add(String id) {
        byte[] text = id.getBytes(UTF_8);
        return add(text, 0, text.length);
    }

    public int add(Ids others, int number) {
        return add(others.bytes, others.starts[number], others.starts[number + 1]);
    }

    /** Adds an id that is given in UTF-8, unless it is known, and returns its number. */
    public int add(byte[] text, int from, int to) {
        int hash = hash(text, from, to);
        int place = place(text, from, to, hash);
        if (table[place] != 0) {
            return (int) table[place] - 1;
        }
        int end = Math.addExact(starts[size], to - from);
        if (end > bytes.length) {
            bytes = Arrays.copyOf(bytes, (int) Math.min(Integer.MAX_VALUE - 8, end + end / 2L));
        }
        if (size + 1 == starts.length) {
            starts = Arrays.copyOf(starts, size + size / 2);
        }
        System.arraycopy(text, from, bytes, starts[size], to - from);
        starts[++size] = end;
        table[place] = (long) hash << Integer.SIZE | size;
        if (size > table.length / 3 * 2) {
            grow();
        }
        return size - 1;
    }

    /**
     * Reads the place of an id that is soon to be added. The table outgrows the processor's cache, and such reads, made for many
     * ids in a row, wait for memory all at once.
     */
    public void expect(byte[] text, int from, int to) {
        fetched += table[hash(text, from, to) >>> Integer.numberOfLeadingZeros(table.length - 1)];
    }

    /** Feeds an id's UTF-8 to a digest. */
    public void update(MessageDigest digest, int number) {
        digest.update(bytes, starts[number], starts[number + 1] - starts[number]);
    }

    /** The numbers in the order of their ids as Strings. */
    int[] sorted() {
        return new IdOrder(bytes, starts, size).sorted();
    }

    private int find(byte[] text, int from, int to) {
        return (int) table[place(text, from, to, hash(text, from, to))] - 1;
    }

    /** A place follows from the hash's high bits, so that a table grows in one sweep from front to back. */
    private int place(byte[] text, int from, int to, int hash) {
        int place = hash >>> Integer.numberOfLeadingZeros(table.length - 1);
        for (long entry = table[place]; entry != 0; entry = table[place]) {
            if ((int) (entry >>> Integer.SIZE) == hash
                    && Arrays.equals(bytes, starts[(int) entry - 1], starts[(int) entry], text, from, to)) {
                break;
            }
            place = (place + 1) & (table.length - 1);
        }
        return place;
    }

    private void grow() {
        long[] entries = table;
        table = new long[2 * entries.length];
        int shift = Integer.SIZE + Integer.numberOfLeadingZeros(table.length - 1);
        for (long entry : entries) {
            if (entry != 0) {
                int place = (int) (entry >>> shift);
                while (table[place] != 0) {
                    place = (place + 1) & (table.length - 1);
                }
                table[place] = entry;
            }
        }
    }

    private static int hash(byte[] text, int from, int to) {
        long hash = SALT;
        for (int i = from; i < to; i++) {
            hash = (hash ^ text[i]) * 0x9e3779b97f4a7c15L;
            hash ^= hash >>> 29;
        }
        return (int) (hash >>> Integer.SIZE);
    }
}
