package org.countermatch.io.csv;

import org.countermatch.core.Decimals;

/** Keeps a spreadsheet from running exported text as a formula, with an apostrophe that the reader takes off again. */
public final class SpreadsheetText {
    private SpreadsheetText() {}

    public static String guard(String text) {
        return looksLikeFormula(text) && Decimals.parse(text) == null ? "'" + text : text;
    }

    public static String unguard(String text) {
        if (text.startsWith("'") && looksLikeFormula(text)) {
            return text.substring(1);
        }
        // Programs write ="007" to keep leading zeros in a spreadsheet.
        return text.startsWith("=\"") && text.matches("=\"\\d+\"") ? text.substring(2, text.length() - 1) : text;
    }

    /** Looks past apostrophes, so that text which starts with its own is guarded too, and reads back whole. */
    private static boolean looksLikeFormula(String text) {
        int first = 0;
        while (first < text.length() && text.charAt(first) == '\'') {
            first++;
        }
        return first < text.length() && "=+-@\t\r".indexOf(text.charAt(first)) >= 0;
    }
}
