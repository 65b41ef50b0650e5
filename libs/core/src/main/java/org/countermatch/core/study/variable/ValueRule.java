package org.countermatch.core.study.variable;

import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import org.countermatch.core.codes.Coding;
import org.countermatch.core.document.Section;
import org.jspecify.annotations.Nullable;

/**
 * What a variable takes for a record's value.
 *
 * @param units the factor for each unit, by its name in lower case; empty if the values are taken as they are
 * @param ifMissing null if a record with no value has none
 * @param aboveLimit whether a value above a limit is that limit
 */
public record ValueRule(
        Map<String, Double> units,
        @Nullable Double ifMissing,
        @Nullable BelowDetection below,
        boolean aboveLimit) {
    public static final ValueRule NONE = new ValueRule(Map.of(), null, null, false);

    /** Among the units, stands for a value that has none. */
    public static final String NO_UNIT = "none";

    private static final int MOST_UNITS = 100;

    static ValueRule read(Section section, boolean sum) {
        Map<String, Double> units = new TreeMap<>();
        section.named("units", MOST_UNITS, (all, unit) -> {
            double factor = all.number(unit);
            if (factor < 0
                    || !Objects.equals(
                            units.computeIfAbsent(unit.toLowerCase(Locale.ROOT), absent -> factor), factor)) {
                throw all.error(unit, "must be a factor that is not negative, and the same in any letter case");
            }
            return factor;
        });
        return new ValueRule(
                units,
                sum && section.has("valueIfMissing") ? section.number("valueIfMissing") : null,
                section.has(BelowDetection.KEY) ? section.choice(BelowDetection.KEY, BelowDetection.HALF) : null,
                section.has("aboveLimit") && section.choice("aboveLimit", Map.of("limit", true)));
    }

    /** Null for a unit that is not listed. A value with no unit needs no listing where only one factor is. */
    public @Nullable Double factor(Coding coding) {
        String unit = coding.column(Coding.UNIT).toLowerCase(Locale.ROOT);
        if (units.isEmpty()) {
            return 1.0;
        }
        if (unit.isEmpty()
                && !units.containsKey(NO_UNIT)
                && Set.copyOf(units.values()).size() == 1) {
            return units.values().iterator().next();
        }
        return units.get(unit.isEmpty() ? NO_UNIT : unit);
    }

    /** Whether a value is in a unit whose records are left out. */
    public boolean leavesOut(Coding coding) {
        return Objects.equals(factor(coding), 0.0);
    }

    /** NaN is none. What the rule does not settle stays as it is, and is in doubt. */
    public double of(double value, Coding coding) {
        if (Double.isNaN(value)) {
            return ifMissing == null ? value : ifMissing;
        }
        double settled = below != null && coding.column(Coding.COMPARATOR).equals("<") ? below.valueFor(value) : value;
        return settled * Objects.requireNonNullElse(factor(coding), 1.0);
    }
}
