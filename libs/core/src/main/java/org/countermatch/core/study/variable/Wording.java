package org.countermatch.core.study.variable;

import java.util.Map;
import java.util.Objects;
import org.countermatch.core.document.Section;

/**
 * How a report speaks of a variable.
 *
 * @param unit empty for none
 * @param levels by level, the words for it
 */
public record Wording(String label, String unit, Map<String, String> levels) {
    private static final int MOST_LEVELS = 1000;

    static Wording read(String name, Section section) {
        return new Wording(
                Objects.requireNonNullElse(section.optionalText("label"), name),
                Objects.requireNonNullElse(section.optionalText("unit"), ""),
                section.named("labels", MOST_LEVELS, Section::text));
    }

    public String level(String level) {
        return levels.getOrDefault(level, level);
    }

    /** "Dose (mSv)". */
    public String withUnit() {
        return unit.isEmpty() ? label : label + " (" + unit + ")";
    }

    /** Of one that no study declares, such as time or an analyte. */
    public static Wording undeclared(Variable variable) {
        return new Wording(
                variable instanceof Analyte analyte
                        ? analyte.label()
                        : variable.equals(Clock.SINCE_ENTRY)
                                ? "time since entry"
                                : variable.equals(Plate.BATCH) ? "plate" : variable.name(),
                "",
                Map.of());
    }
}
