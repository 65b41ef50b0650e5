package org.countermatch.cli.command;

/** A failure that is not the input's fault, and that its message explains without a stack trace. */
public class CommandException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public CommandException(String message) {
        super(message);
    }
}
