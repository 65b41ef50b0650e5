package org.countermatch.tables.binary;

import java.io.IOException;

/** The memory that reading one file may hold: a quarter of the heap. */
final class Budget {
    /** About what a small object and its place in a collection take. */
    static final int ENTRY = 128;

    private long left = Runtime.getRuntime().maxMemory() / 4;

    boolean tryTake(long bytes) {
        boolean fits = bytes <= left;
        left -= fits ? bytes : 0;
        return fits;
    }

    /** Returns the size, to allocate. */
    int take(long bytes) throws IOException {
        Input.check(bytes >= 0);
        if (bytes > Integer.MAX_VALUE - 8 || !tryTake(bytes)) {
            throw new RefusedException("is damaged, or needs more memory than there is; if it opens elsewhere,"
                    + " keep only the columns that the study uses, or allow more memory with -Xmx");
        }
        return (int) bytes;
    }

    void release(long bytes) {
        left += bytes;
    }
}
