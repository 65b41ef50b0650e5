package org.countermatch.core.study.table;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.countermatch.core.codes.Coding;

/** Which codes of an event column a listed one stands for. */
public final class EventCodes {
    /** The start of a code of ICD-10, of ICD-9's E and V chapters, or of ICD-O, once it is folded. */
    private static final Pattern LETTERED = Pattern.compile("[A-Z]\\d\\d\\w*");

    private static final Pattern RANGE = Pattern.compile("([A-Z]\\d\\d)\\p{Pd}([A-Z]\\d\\d)");

    private EventCodes() {}

    /**
     * Whether the code is the listed one, or a subdivision of it: C34.1 and C341 of C34 or of C33-C34, and 162.9 of 162. Neither
     * 10 nor 1.5 is a subdivision of 1. A trailing star stands for any ending.
     */
    public static boolean covers(String listed, String code) {
        boolean starred = listed.endsWith("*");
        String stem = starred ? listed.substring(0, listed.length() - 1) : listed;
        if (starred ? code.regionMatches(true, 0, stem, 0, stem.length()) : code.equalsIgnoreCase(stem)) {
            return true;
        }
        String start = Coding.fold(stem);
        String folded = Coding.fold(code);
        Matcher range = RANGE.matcher(start);
        if (range.matches()) {
            return LETTERED.matcher(folded).lookingAt()
                    && folded.substring(0, 3).compareTo(range.group(1)) >= 0
                    && folded.substring(0, 3).compareTo(range.group(2)) <= 0;
        }
        if (LETTERED.matcher(start).matches()) {
            return folded.startsWith(start);
        }
        return (stem.matches("\\d{3}") && code.startsWith(stem + "."))
                || (stem.matches("\\d{3}\\.\\d+") && (code.startsWith(stem) || code.startsWith(start)));
    }

    /** Whether the code may be a subdivision that has lost its dot, as 1629 may be of 162, or else just a larger number. */
    public static boolean mayCover(String listed, String code) {
        return listed.matches("\\d{3}") && code.matches(listed + "\\d{1,2}");
    }
}
