package org.countermatch.core.plan;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.core.Words;
import org.countermatch.core.document.Section;

/**
 * A design whose efficiency can be worked out exactly.
 *
 * @param sizes the members from each stratum for counter-matching; otherwise the one number of controls
 */
public record PlannedDesign(Type type, List<Integer> sizes) {
    private static final int MOST = 10_000;

    /** Case-base sampling has only its formula under the null. */
    public enum Type {
        COUNTER_MATCHING,
        SIMPLE,
        MATCHED,
        CASE_BASE
    }

    public static PlannedDesign counterMatching(int negative, int positive) {
        return new PlannedDesign(Type.COUNTER_MATCHING, List.of(negative, positive));
    }

    public static PlannedDesign simple(int controls) {
        return new PlannedDesign(Type.SIMPLE, List.of(controls));
    }

    public static PlannedDesign matched(int controls) {
        return new PlannedDesign(Type.MATCHED, List.of(controls));
    }

    static PlannedDesign read(Section section) {
        Type type = section.choice(
                "type", Stream.of(Type.values()).collect(Collectors.toMap(Words::camelCase, each -> each)));
        if (type != Type.COUNTER_MATCHING) {
            return new PlannedDesign(type, List.of(section.integer("controls", 1, MOST)));
        }
        List<Integer> sizes = section.has("perStratum") ? section.integers("perStratum", 1, MOST) : List.of(1);
        if (sizes.isEmpty() || sizes.size() > 2) {
            throw section.error("perStratum", "must be one number, or two: for the negative stratum and the positive");
        }
        return counterMatching(sizes.get(0), sizes.get(sizes.size() - 1));
    }

    /** The case included. */
    public int members() {
        return type == Type.COUNTER_MATCHING ? sizes.get(0) + sizes.get(1) : sizes.get(0) + 1;
    }

    @Override
    public String toString() {
        return Words.camelCase(type)
                + (type == Type.COUNTER_MATCHING ? " " + sizes.get(0) + "+" + sizes.get(1) : " 1:" + sizes.get(0));
    }
}
