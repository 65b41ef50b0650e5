package org.countermatch.core.study.design;

import java.util.Map;
import org.countermatch.core.document.Section;
import org.countermatch.core.document.Span;
import org.countermatch.core.study.table.SubjectColumn;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.core.study.variable.Variables;
import org.jspecify.annotations.Nullable;

/**
 * Matching within a distance of the case, ends included.
 *
 * @param variable null for the birth or the entry
 * @param within in the variable's unit, or that of times which are numbers
 * @param withinDays for times that are dates
 * @param inDays whether the study gives it in days, so that the times have to be dates
 */
public record Caliper(
        String name, Variable.@Nullable Fixed variable, double within, double withinDays, boolean inDays) {
    static Caliper read(Section section, Map<String, Variable> variables) {
        String name = section.text("variable");
        if (!section.has("within")) {
            throw section.error("within", "is required; for exact matching, list the name alone");
        }
        Span span = Span.read(section, "within", 0);
        if (!variables.containsKey(name)
                && (name.equals(SubjectColumn.BIRTH.key()) || name.equals(SubjectColumn.ENTRY.key()))) {
            return new Caliper(name, null, span.amount(), span.days(), span.inDays());
        }
        Variable variable = Variables.knownForAll(variables, section, "variable", name);
        if (variable.changes() || variable.asCategory().isPresent() || span.inDays()) {
            throw section.error(
                    "variable", "has to be birth, entry or of the type number, whose distance is in its own unit");
        }
        return new Caliper(name, variable.asColumn().orElseThrow(), span.amount(), span.amount(), false);
    }

    public boolean isOn(SubjectColumn time) {
        return variable == null && name.equals(time.key());
    }
}
