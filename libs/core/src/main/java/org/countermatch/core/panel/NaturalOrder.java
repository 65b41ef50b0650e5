package org.countermatch.core.panel;

import java.util.regex.Pattern;

/** Orders names so that IL-2 comes before IL-10. */
public final class NaturalOrder {
    private static final Pattern DIGITS = Pattern.compile("\\d{1,18}");

    private NaturalOrder() {}

    /** A text whose plain order is the natural one. */
    public static String key(String name) {
        return DIGITS.matcher(name)
                        .replaceAll(number -> "0".repeat(18 - number.group().length()) + number.group())
                + '\0'
                + name;
    }
}
