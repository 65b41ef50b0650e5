package org.countermatch.core.codes;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.countermatch.core.document.Section;
import org.countermatch.core.document.Span;
import org.countermatch.core.series.RecordSeries;

/** A record counts only if, with it, its list has records on so many days within the span that ends on its date. */
public record Confirmation(int records, double withinDays) {
    static final Confirmation NONE = new Confirmation(1, Double.POSITIVE_INFINITY);

    static Confirmation read(Section section) {
        return new Confirmation(
                section.integer("records", 1, 1000),
                Span.read(section, "within", Double.POSITIVE_INFINITY).days());
    }

    /** Those of a person's records that count. */
    public RecordSeries of(RecordSeries all) {
        if (records == 1) {
            return all;
        }
        double[] days =
                IntStream.range(0, all.size()).mapToDouble(all::date).distinct().toArray();
        return new RecordSeries(IntStream.range(0, all.size())
                .filter(record -> {
                    int earliest = Arrays.binarySearch(days, all.date(record)) - records + 1;
                    return earliest >= 0 && all.date(record) - days[earliest] <= withinDays;
                })
                .boxed()
                .flatMapToDouble(record -> DoubleStream.of(all.date(record), all.end(record), all.value(record)))
                .toArray());
    }
}
