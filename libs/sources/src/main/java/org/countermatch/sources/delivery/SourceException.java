package org.countermatch.sources.delivery;

/** A server or a database did not give its data. Nothing of it has been used, and it may be asked again. */
public final class SourceException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public SourceException(String message) {
        super(message);
    }
}
