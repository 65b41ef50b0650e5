package org.countermatch.tables;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.countermatch.core.Decimals;
import org.countermatch.core.Moment;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.cohort.ExposurePeriod;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.Variable;

/** A row for each period of exposure. A row with no times says that the person was never exposed. */
final class ExposuresReader extends PersonReader {
    private final Set<String> exposures = new LinkedHashSet<>();
    /** Those of which a cumulative variable is known for everyone. */
    private final Set<String> needIntensity = new HashSet<>();

    ExposuresReader(Study study) {
        super(study);
        for (Variable variable : study.variables().values()) {
            if (variable instanceof Variable.Accrued accrued) {
                exposures.add(accrued.exposure());
                if (!accrued.duration() && !accrued.measured()) {
                    needIntensity.add(accrued.exposure());
                }
            }
        }
    }

    @Override
    List<String> columns() {
        return List.of("exposure", "start", "end", "intensity");
    }

    @Override
    void read(Table table, Sink sink) {
        Column id = id(table);
        Column name = table.required("exposure", Column.Kind.TEXT);
        Column start = table.required("start", Column.Kind.TIME);
        Column end = table.required("end", Column.Kind.TIME);
        Column intensity = table.optional("intensity", Column.Kind.NUMBER);
        Series<ExposurePeriod> series = new Series<>();
        Map<List<Object>, Long> seen = new HashMap<>();
        table.forEach(row -> {
            String person = row.requiredText(id);
            String exposure = oneOf(row, name, exposures, "exposures");
            if (!row.isMissing(end) || !row.isMissing(intensity)) {
                row.require(start, ", but the row has an end or an intensity");
            }
            if (!row.isMissing(start) && needIntensity.contains(exposure)) {
                row.require(intensity, "; a cumulative variable needs it for everyone");
            }
            Moment from = row.time(start);
            Moment to = row.time(end);
            Double level = row.number(intensity);
            row.inOrder(start, from, end, to);
            if (level != null && (level < 0 || level > 1e100)) {
                row.error(
                        intensity,
                        "intensity " + Decimals.format(level)
                                + " is negative or too large; leave an unknown one empty");
            }
            if (person != null && exposure != null && row.valid()) {
                ExposurePeriod period = from == null ? null : new ExposurePeriod(from, to, level);
                if (period != null) {
                    once(
                            seen,
                            List.of(person, exposure, period),
                            row,
                            start,
                            () -> "this period of " + Words.quote(person));
                }
                series.add(row, name, new Series.Key(person, exposure), period);
            }
        });
        series.report(sink, (key, periods) -> new Amendment.ExposureReport(key.id(), key.name(), periods));
    }
}
