package org.countermatch.intake.people;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.countermatch.core.Decimals;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.series.ExposureSeries;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.intake.doubt.Likeness;
import org.countermatch.intake.table.Column;
import org.countermatch.intake.table.PlaceholderWatch;
import org.countermatch.intake.table.Row;
import org.countermatch.intake.table.Table;
import org.jspecify.annotations.Nullable;

/** A row for each period of exposure. A row with no times says that the person was never exposed. */
final class ExposuresReader extends SeriesReader {
    /** Those of which a variable that is known for everyone reads the intensity. */
    private final Set<String> needIntensity;

    /** By exposure, the first variable that reads its intensity. */
    private final Map<String, Variable> readers = new HashMap<>();

    ExposuresReader(Study study) {
        super(study, Variable.Source.EXPOSURES, 3, 3);
        study.variables().values().stream()
                .filter(Variable::readsIntensity)
                .forEach(variable -> readers.putIfAbsent(variable.series(), variable));
        needIntensity = study.variables().values().stream()
                .filter(variable -> variable.readsIntensity() && !variable.measured())
                .map(Variable::series)
                .collect(Collectors.toCollection(HashSet::new));
    }

    @Override
    List<String> columns() {
        return List.of("exposure", "start", "end", "intensity");
    }

    @Override
    public void read(Table table, BatchWriter out) {
        Column id = id(table);
        Column name = table.required("exposure", Column.Kind.TEXT);
        Column start = table.required("start", Column.Kind.TIME);
        Column end = table.required("end", Column.Kind.TIME);
        Column intensity = table.optional("intensity", Column.Kind.NUMBER);
        if (!readers.isEmpty()) {
            table.expect(intensity.name(), Likeness.named(intensity.name()), "rename it");
        }
        PlaceholderWatch starts = table.watchTimes(start);
        Entries periods = new Entries() {
            @Override
            public void read(Row row, @Nullable String exposure, double[] numbers, int at) {
                if (!row.isMissing(end) || !row.isMissing(intensity)) {
                    row.require(start, ", but the row has an end or an intensity");
                }
                if (row.standsForNoTime(start) && row.isMissing(end) && row.isMissing(intensity)) {
                    row.lacks(start, "; leave it empty if the person was never exposed");
                }
                numbers[at] = starts.time(row);
                numbers[at + 1] = row.timeOrNaN(end);
                Variable reader = readers.get(exposure);
                long errors = table.errorCount();
                double level = reader == null
                        ? row.numberOrNaN(intensity)
                        : table.variables.number(intensity, reader).read(row);
                if (Double.isNaN(level)
                        && table.errorCount() == errors
                        && !row.isMissing(start)
                        && needIntensity.contains(exposure)) {
                    row.lacks(intensity, "; a cumulative variable needs it for everyone");
                }
                numbers[at + 2] = level;
                row.inOrder(start, numbers[at], end, numbers[at + 1]);
                if (level < 0 || level > 1e100) {
                    row.error(
                            intensity,
                            "intensity " + Decimals.format(level)
                                    + " is negative or too large; leave an unknown one empty");
                }
            }

            @Override
            public void repeated(long row, long earlier, String exposure, String person, double when) {
                table.error(row, start.name(), PersonReader.repeated("this period of " + Words.quote(person), earlier));
            }
        };
        read(table, id, name, "exposures", periods, out);
    }

    @Override
    void store(Cohort people, int row, String name, double[] entries, boolean dates) {
        people.exposures().column(name).set(row, new ExposureSeries(entries, dates));
    }
}
