package org.countermatch.core.fit.analysis;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.countermatch.core.fit.matrix.Rows;
import org.countermatch.core.study.variable.Panel;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/** Rows whose value of a panel is a person's place among its columns, with one analyte's values for those places. */
@SuppressWarnings("ArrayRecordComponent")
record AnalyteRows(Rows rows, Panel panel, double[] values) implements Rows {
    /** The place of each row's person. */
    static int[] places(Rows rows, Panel panel) {
        return DoubleStream.of(rows.sentNumbers(panel))
                .mapToInt(place -> (int) place)
                .toArray();
    }

    /** Those of the rows that are kept. */
    static Rows of(Rows rows, Panel panel, int[] places, double[] byPlace, int[] kept) {
        double[] values = new double[kept.length];
        Arrays.setAll(values, i -> byPlace[places[kept[i]]]);
        return new AnalyteRows(rows.some(kept), panel, values);
    }

    @Override
    public int size() {
        return values.length;
    }

    @Override
    public double[] sentNumbers(Variable variable) {
        return variable.equals(panel) ? values.clone() : rows.sentNumbers(variable);
    }

    @Override
    public @Nullable String[] sentLevels(Variable category) {
        return rows.sentLevels(category);
    }
}
