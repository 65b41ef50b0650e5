package org.countermatch.core;

import java.util.List;

/** Input that its author has to correct. Nothing has been stored or changed when this is thrown. */
public final class InvalidInputException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final transient List<InputError> errors;
    private final long count;
    private transient List<String> warnings = List.of();

    /** The errors listed may be only the first of {@code count}. */
    public InvalidInputException(List<InputError> errors, long count) {
        super(errors.get(0) + (count > 1 ? " (and " + (count - 1) + " more)" : ""));
        this.errors = List.copyOf(errors);
        this.count = count;
    }

    public InvalidInputException(InputError error) {
        this(List.of(error), 1);
    }

    public InvalidInputException(String message) {
        this(new InputError(null, null, null, message));
    }

    public List<InputError> errors() {
        return errors;
    }

    public long count() {
        return count;
    }

    /** What else there was to say of the input, as far as it was read. */
    public List<String> warnings() {
        return warnings;
    }

    public InvalidInputException withWarnings(List<String> found) {
        InvalidInputException copy = new InvalidInputException(errors, count);
        copy.warnings = List.copyOf(found);
        return copy;
    }

    /** These errors, placed in a file unless they name one already. */
    public InvalidInputException in(String source) {
        return new InvalidInputException(
                errors.stream()
                        .map(e -> e.source() != null ? e : new InputError(source, e.row(), e.column(), e.message()))
                        .toList(),
                count);
    }
}
