package org.countermatch.cli.client;

/** A write was not stored, since it looks like a mistake. */
public final class GuardedException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    GuardedException(String warnings) {
        super(warnings);
    }
}
