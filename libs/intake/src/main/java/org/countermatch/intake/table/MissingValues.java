package org.countermatch.intake.table;

import java.util.List;
import java.util.Optional;
import org.countermatch.core.Decimals;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.intake.doubt.Spellings;

/** The values that a study lists as meaning unknown. Variables that read one exposure share their lists. */
public final class MissingValues {
    private MissingValues() {}

    /** Whether a number or a level is one of them. */
    public static boolean has(Study study, Variable variable, Object value) {
        return listed(study, variable).orElse(List.of()).stream()
                .anyMatch(code -> value instanceof Double number
                        ? number.equals(Decimals.parse(code))
                        : Spellings.tight(code).equalsIgnoreCase(Spellings.tight(value.toString())));
    }

    /** Empty if the study does not say. */
    public static Optional<List<String>> listed(Study study, Variable variable) {
        List<List<String>> lists = study.variables().values().stream()
                .filter(other ->
                        other.source() == variable.source() && other.series().equals(variable.series()))
                .map(study::missing)
                .flatMap(Optional::stream)
                .toList();
        return lists.isEmpty()
                ? Optional.empty()
                : Optional.of(lists.stream().flatMap(List::stream).toList());
    }
}
