package org.countermatch.core.study.variable;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.countermatch.core.Words;
import org.countermatch.core.document.Section;
import org.jspecify.annotations.Nullable;

/**
 * Many analytes under one name. Their values are kept apart from people's records, which say only who has been measured. A model that names the
 * panel is fitted once for each analyte.
 *
 * @param columns by role, the names that its tables have for them
 * @param sheet null for the usual one of a workbook
 * @param logged whether values are base 2 logarithms, even where their table does not say so
 * @param keepsFlagged whether to keep a value that has the lab's warning
 * @param controls the names of the lab's own samples, beyond the usual ones. A * stands for any ending
 */
public record Panel(
        String name,
        Map<Panel.Role, String> columns,
        @Nullable String sheet,
        boolean logged,
        boolean keepsFlagged,
        @Nullable BelowDetection belowDetection,
        List<String> controls)
        implements Variable.OfPanel {
    /** Among someone's measurements, what stands under the panel's name once they have any value. */
    public static final double MEASURED = 1;

    /** What a column of its table can hold. */
    public enum Role {
        ID,
        ANALYTE,
        VALUE,
        PLATE,
        LIMIT
    }

    private enum Scale {
        LINEAR,
        LOG2
    }

    private enum Flagged {
        LEAVE_OUT,
        KEEP
    }

    static Panel read(String name, Section section) {
        if (section.has("measured") && !section.flag("measured")) {
            throw section.error("measured", "must be true for a panel");
        }
        Map<Role, String> columns = new EnumMap<>(Role.class);
        section.section("columns", inner -> {
            Stream.of(Role.values())
                    .filter(role -> inner.has(Words.camelCase(role)))
                    .forEach(role -> columns.put(role, inner.text(Words.camelCase(role))));
            return columns;
        });
        return new Panel(
                name,
                Map.copyOf(columns),
                section.optionalText("sheet"),
                section.choice("scale", Scale.LINEAR) == Scale.LOG2,
                section.choice("flagged", Flagged.LEAVE_OUT) == Flagged.KEEP,
                section.has(BelowDetection.KEY) ? section.choice(BelowDetection.KEY, BelowDetection.HALF) : null,
                section.distinctTexts("controls"));
    }

    public static List<Panel> among(Map<String, Variable> variables) {
        return variables.values().stream()
                .filter(Panel.class::isInstance)
                .map(Panel.class::cast)
                .toList();
    }

    /** Whether both make the same value of every cell. */
    public boolean readsAs(Panel other) {
        return logged == other.logged && keepsFlagged == other.keepsFlagged && belowDetection == other.belowDetection;
    }

    /** The name of its table, in routes and in an export. */
    public String table() {
        return "panels/" + name;
    }
}
