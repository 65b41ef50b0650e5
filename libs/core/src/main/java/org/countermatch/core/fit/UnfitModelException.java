package org.countermatch.core.fit;

/** A model cannot be computed on this data. The message goes into the estimate, so it names no person. */
public final class UnfitModelException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public UnfitModelException(String message) {
        super(message);
    }
}
