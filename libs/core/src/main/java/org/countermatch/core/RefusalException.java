package org.countermatch.core;

/** A request that is well formed, but cannot be met as things stand. The message says why, and is safe to show. */
public final class RefusalException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final Reason reason;

    /** What stands in the way. */
    public enum Reason {
        UNKNOWN,
        FORBIDDEN,
        CONFLICT,
        /** It looks like a mistake, and has to be confirmed. */
        GUARDED,
        /** What the caller took to be stored is not. */
        OUTDATED,
        BUSY
    }

    public RefusalException(Reason reason, String message) {
        super(message);
        this.reason = reason;
    }

    public Reason reason() {
        return reason;
    }
}
