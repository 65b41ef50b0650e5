package org.countermatch.core.formula;

import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.jspecify.annotations.Nullable;

/** A place in the text of a formula. */
public final class Cursor {
    private static final Pattern NAME = Pattern.compile("[\\p{L}_][\\p{L}\\p{N}_.]{0,63}");
    private static final Pattern NUMBER =
            Pattern.compile("(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?|Inf(?![\\p{L}\\p{N}_.])");
    private static final Pattern QUOTED = Pattern.compile("\"[^\"]+\"|'[^']+'");
    private static final int DEEPEST = 10;

    private final String text;
    private final Function<String, InvalidInputException> errors;
    private int position;
    private int depth;

    public Cursor(String text, Function<String, InvalidInputException> errors) {
        this.text = text;
        this.errors = errors;
    }

    public boolean atEnd() {
        skipSpace();
        return position == text.length();
    }

    public boolean sees(String symbol) {
        skipSpace();
        return text.startsWith(symbol, position);
    }

    public boolean take(String symbol) {
        boolean found = sees(symbol);
        position += found ? symbol.length() : 0;
        return found;
    }

    public void need(String symbol) {
        if (!take(symbol)) {
            throw expected(symbol);
        }
    }

    /** That of an analyte comes as {@code panel["label"]}, however it was quoted. */
    public String name() {
        String name = match(NAME);
        if (name == null) {
            throw expected("a variable");
        }
        if (!take("[")) {
            return name;
        }
        String analyte = quoted();
        if (analyte == null) {
            throw expected("an analyte's name in quotes");
        }
        need("]");
        return name + "[\"" + analyte + "\"]";
    }

    @Nullable
    String optionalName() {
        return match(NAME);
    }

    /** Null if there is none here. It has no sign. */
    public @Nullable Double number() {
        String number = match(NUMBER);
        return number == null ? null : Double.valueOf(number.replace("Inf", "Infinity"));
    }

    /** Null if there is none here. */
    @Nullable
    String quoted() {
        String quoted = match(QUOTED);
        return quoted == null ? null : quoted.substring(1, quoted.length() - 1);
    }

    /** Takes an argument's name and its equals sign, if there is one. */
    @Nullable
    String argumentName() {
        int start = position;
        String name = match(NAME);
        if (name != null && !sees("==") && take("=")) {
            return name;
        }
        position = start;
        return null;
    }

    /** Reads what may hold more of its own kind. */
    public <T> T nested(Supplier<T> inner) {
        if (++depth > DEEPEST) {
            throw error("nests parentheses more than " + DEEPEST + " deep");
        }
        T result = inner.get();
        depth--;
        return result;
    }

    int position() {
        return position;
    }

    void back(int earlier) {
        position = earlier;
    }

    public InvalidInputException error(String message) {
        return errors.apply(message);
    }

    public InvalidInputException expected(String what) {
        return error("needs " + what + " at character " + (position + 1) + " of " + Words.quote(text));
    }

    private @Nullable String match(Pattern pattern) {
        skipSpace();
        Matcher matcher = pattern.matcher(text).region(position, text.length());
        if (!matcher.lookingAt()) {
            return null;
        }
        position = matcher.end();
        return matcher.group();
    }

    private void skipSpace() {
        while (position < text.length() && Character.isWhitespace(text.charAt(position))) {
            position++;
        }
    }
}
