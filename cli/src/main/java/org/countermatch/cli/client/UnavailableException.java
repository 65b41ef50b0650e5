package org.countermatch.cli.client;

import org.countermatch.cli.command.CommandException;

/** The gateway, or a service behind it, did not answer. Trying again may work. */
final class UnavailableException extends CommandException {
    private static final long serialVersionUID = 1L;

    UnavailableException(String message) {
        super(message);
    }
}
