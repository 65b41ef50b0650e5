package org.countermatch.core.study;

import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.countermatch.core.Words;
import org.countermatch.core.document.Section;

/** A kind of write that is usually a slip. It has to be confirmed, unless the study lists its guards and leaves it out. */
public enum Guard {
    MASS_CHANGE,
    UNIT_SHIFT,
    NEW_LEVEL,
    FUTURE_DATE,
    STEP_BACK,
    WRONG_TABLE,
    PARTIAL_HISTORY,
    MASS_REMOVAL,
    ADOPTION;

    /** Stands for every kind, those of later releases too. */
    public static final String ALL = "all";

    static Set<Guard> read(Section study) {
        Set<Guard> guards = study.hasList("guards") ? EnumSet.noneOf(Guard.class) : EnumSet.allOf(Guard.class);
        for (String name : study.distinctTexts("guards")) {
            List<Guard> named = Stream.of(values())
                    .filter(guard -> name.equals(ALL) || name.equals(Words.camelCase(guard)))
                    .toList();
            if (named.isEmpty()) {
                throw study.error(
                        "guards",
                        "has " + Words.quote(name) + "; give all, or some of "
                                + Words.list(Stream.of(values())
                                        .map(Words::camelCase)
                                        .toList()));
            }
            guards.addAll(named);
        }
        return Collections.unmodifiableSet(guards);
    }
}
