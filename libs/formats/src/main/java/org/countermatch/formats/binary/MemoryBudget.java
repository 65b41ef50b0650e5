package org.countermatch.formats.binary;

import java.io.IOException;

/** The memory that reading one file may hold: a quarter of the heap. */
public final class MemoryBudget {
    /** About what a small object and its place in a collection take. */
    public static final int ENTRY = 128;

    private long left = Runtime.getRuntime().maxMemory() / 4;

    public boolean tryTake(long bytes) {
        boolean fits = bytes <= left;
        left -= fits ? bytes : 0;
        return fits;
    }

    /** Returns the size, to allocate. */
    public int take(long bytes) throws IOException {
        BinaryInput.check(bytes >= 0);
        if (bytes > Integer.MAX_VALUE - 8 || !tryTake(bytes)) {
            throw new RefusedException("is damaged, or needs more memory than there is; if it opens elsewhere,"
                    + " keep only the columns that the study uses, or allow more memory with -Xmx");
        }
        return (int) bytes;
    }

    public void release(long bytes) {
        left += bytes;
    }
}
