package org.countermatch.core;

/** A failure with its types and stack traces but none of its messages, which can quote a person's data. For logs. */
public final class Redacted extends RuntimeException {
    private static final long serialVersionUID = 1L;
    private static final int DEEPEST = 10;

    private Redacted(Throwable failure, int depth) {
        super(
                failure.getClass().getName()
                        + DatabaseFailure.state(failure)
                                .map(state -> " with state " + state)
                                .orElse(""),
                failure.getCause() == null || depth == DEEPEST ? null : new Redacted(failure.getCause(), depth + 1));
        setStackTrace(failure.getStackTrace());
    }

    public static Redacted of(Throwable failure) {
        return new Redacted(failure, 0);
    }
}
