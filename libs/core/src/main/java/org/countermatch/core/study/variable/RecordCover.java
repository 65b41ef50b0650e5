package org.countermatch.core.study.variable;

import org.countermatch.core.Moment;
import org.countermatch.core.document.Section;
import org.countermatch.core.series.RecordSeries;

/** The time that records cover. The value is whether T is covered, or as a duration the years that are, each day counted once. */
public record RecordCover(String name, String codes, boolean duration, Supply supply, Lookback lookback)
        implements RecordVariable {
    static RecordCover read(String name, Section section, boolean duration) {
        return new RecordCover(
                name, section.text("codes"), duration, Supply.read(section), Lookback.read(section, duration));
    }

    @Override
    public Object valueAt(PersonData person, double calendarTime, boolean merging) {
        RecordSeries records = dataOf(person);
        double time = lookback.time(person, calendarTime);
        double counted = time - lookback.window();
        double days = 0;
        boolean covered = false;
        for (int i = 0, beyond = lookback.beyond(records, time); i < beyond; i++) {
            double stop = supply.stop(records, i);
            covered |= time <= stop;
            days += Math.max(0, Math.min(stop, time) - Math.max(records.date(i), counted));
            counted = Math.max(counted, stop);
        }
        return duration ? days / Moment.DAYS_PER_YEAR : covered ? 1.0 : 0.0;
    }

    @Override
    public int phaseAt(PersonData person, double calendarTime, boolean merging) {
        RecordSeries records = dataOf(person);
        double time = lookback.time(person, calendarTime);
        return edgesBefore(records, time) + edgesBefore(records, time - lookback.window());
    }

    @Override
    public boolean glides() {
        return duration;
    }

    private int edgesBefore(RecordSeries records, double time) {
        int starts = records.before(time);
        int edges = starts;
        for (int i = 0; i < starts; i++) {
            edges += supply.stop(records, i) < time ? 1 : 0;
        }
        return edges;
    }
}
