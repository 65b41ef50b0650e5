package org.countermatch.intake.table;

import java.util.List;
import java.util.Objects;
import org.countermatch.core.Decimals;
import org.countermatch.core.Words;
import org.jspecify.annotations.Nullable;

/** The column by which a file weights its own rows. Each row is one person here, which that contradicts unless the weights are all 1. */
public final class RowWeights {
    private final List<String> names;
    private final UnusedColumns unused;
    /** −1 once there is nothing to check. */
    private int index;

    RowWeights(List<String> names, int index, UnusedColumns unused) {
        this.names = names;
        this.index = index;
        this.unused = unused;
    }

    /** Says that a column is read as weights, so that the file's own weighting by it is not lost. */
    public void readAs(Column column) {
        index = column.index() == index ? -1 : index;
    }

    /** Null if the file weights by none. */
    public @Nullable String name() {
        return index < 0 ? null : names.get(index);
    }

    void check(Row row) {
        if (index < 0) {
            return;
        }
        Column column = new Column(names.get(index), index);
        if (unused.isIgnored(column.name())) {
            index = -1;
        } else if (!Objects.equals(Decimals.parse(row.peek(column)), 1.0)) {
            index = -1;
            row.error(
                    column,
                    "the file weights its rows by " + Words.quote(column.name())
                            + " (SPSS's WEIGHT BY, or Stata's stset or svyset), but here a row is one person. If a row stands for several, give each a row of their own;"
                            + " for a case-cohort sample, give design.cohortSize. To count each row once, set format.ignoredColumns: ["
                            + Words.quote(column.name()) + "] in the study");
        }
    }
}
