package org.countermatch.tables;

/** A cell cannot be read as its column needs. The message continues a sentence that starts with the column and value. */
final class CellException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    CellException(String message) {
        super(message, null, false, false);
    }
}
