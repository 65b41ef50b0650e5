package org.countermatch.intake.table;

/** A cell cannot be read as its column needs. The message continues a sentence that starts with the column and value. */
public final class CellException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public CellException(String message) {
        super(message, null, false, false);
    }
}
