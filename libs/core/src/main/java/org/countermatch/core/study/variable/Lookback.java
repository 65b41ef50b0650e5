package org.countermatch.core.study.variable;

import java.util.Map;
import org.countermatch.core.document.Section;
import org.countermatch.core.document.Span;
import org.countermatch.core.series.RecordSeries;

/**
 * Which of a person's records a variable sees: those from T − window up to, but not including, T, where T is the date
 * less the lag. At entry, T is the day of entry less the lag, and is included.
 *
 * @param lag in days, as the window is, which may be infinite
 */
public record Lookback(double lag, double window, boolean atEntry) {
    static Lookback read(Section section, boolean takesWindow) {
        return new Lookback(
                Span.read(section, "lag", 0).days(),
                takesWindow ? Span.window(section).days() : Double.POSITIVE_INFINITY,
                section.has("at") && section.choice("at", Map.of("entry", true, "time", false)));
    }

    /** T. */
    double time(PersonData person, double calendarTime) {
        return (atEntry ? person.entry() : calendarTime) - lag;
    }

    /** The number of the first record that is seen. */
    int first(RecordSeries records, double time) {
        return records.before(time - window);
    }

    /** The number after that of the last. */
    int beyond(RecordSeries records, double time) {
        return records.before(atEntry ? Math.nextUp(time) : time);
    }
}
