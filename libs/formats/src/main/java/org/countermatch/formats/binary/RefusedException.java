package org.countermatch.formats.binary;

import java.io.IOException;
import org.countermatch.io.Limits;

/** Why a file that may well be whole is not read. The message follows the file's name. */
public final class RefusedException extends IOException {
    private static final long serialVersionUID = 1;

    public RefusedException(String message) {
        super(message);
    }

    public static RefusedException tooLarge(long limit) {
        return new RefusedException(
                "is damaged, or holds more than " + (limit >> 20) + " MiB once expanded; send it in parts");
    }

    /** A cell counts as two bytes, the least that one with a value takes in CSV. */
    public static void checkSize(long rows, long columns, long limit) throws IOException {
        BinaryInput.check(rows >= 0 && columns >= 0);
        if (columns == 0) {
            throw new RefusedException("has no columns");
        }
        if (columns > Limits.COLUMNS) {
            throw new RefusedException("has more than " + Limits.COLUMNS + " columns; keep those that the study uses");
        }
        if (rows > limit / 2 / columns) {
            throw tooLarge(limit);
        }
    }
}
