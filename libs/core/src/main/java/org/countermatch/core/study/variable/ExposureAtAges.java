package org.countermatch.core.study.variable;

import org.countermatch.core.Decimals;
import org.countermatch.core.Moment;
import org.countermatch.core.document.Section;
import org.countermatch.core.series.ExposureSeries;
import org.countermatch.core.series.HistorySeries;
import org.countermatch.core.series.RecordSeries;
import org.jspecify.annotations.Nullable;

/** An exposure of which only what was received between two ages counts. Either age may be infinite. */
public record ExposureAtAges(Variable whole, double fromAge, double toAge) implements Variable {
    /** The variable as it is, unless the section gives an age. */
    static Variable read(Variable whole, Section section) {
        double from = section.has("fromAge") ? section.number("fromAge") : Double.NEGATIVE_INFINITY;
        double to = section.has("toAge") ? section.number("toAge") : Double.POSITIVE_INFINITY;
        if (to <= from) {
            throw section.error("toAge", "must be above fromAge");
        }
        return Double.isInfinite(from) && Double.isInfinite(to) ? whole : new ExposureAtAges(whole, from, to);
    }

    @Override
    public String name() {
        return whole.name();
    }

    @Override
    public boolean measured() {
        return whole.measured();
    }

    @Override
    public Source source() {
        return whole.source();
    }

    @Override
    public String series() {
        return whole.series();
    }

    @Override
    public @Nullable Object valueAt(PersonData person, double calendarTime, boolean merging) {
        return Double.isNaN(person.birth()) ? null : whole.valueAt(new AtAges(person), calendarTime, merging);
    }

    @Override
    public int phaseAt(PersonData person, double calendarTime, boolean merging) {
        return whole.phaseAt(new AtAges(person), calendarTime, merging);
    }

    @Override
    public boolean glides() {
        return true;
    }

    @Override
    public int legAt(PersonData person, double calendarTime, boolean merging) {
        return whole.legAt(new AtAges(person), calendarTime, merging);
    }

    @Override
    public boolean collected(PersonData person) {
        return whole.collected(person);
    }

    @Override
    public @Nullable Object dataOf(PersonData person) {
        return whole.dataOf(person);
    }

    @Override
    public boolean readsIntensity() {
        return whole.readsIntensity();
    }

    /** A person whose periods of exposure are cut to the ages. */
    private final class AtAges implements PersonData {
        private final PersonData person;

        AtAges(PersonData person) {
            this.person = person;
        }

        @Override
        public @Nullable ExposureSeries exposure(String name) {
            ExposureSeries periods = person.exposure(name);
            double year = person.dates() ? Moment.DAYS_PER_YEAR : 1;
            return periods == null
                    ? null
                    : periods.between(Decimals.add(birth(), fromAge * year), Decimals.add(birth(), toAge * year));
        }

        @Override
        public @Nullable Object cell(Fixed variable) {
            return person.cell(variable);
        }

        @Override
        public @Nullable HistorySeries history(String name) {
            return person.history(name);
        }

        @Override
        public RecordSeries records(String list) {
            return person.records(list);
        }

        @Override
        public double birth() {
            return person.birth();
        }

        @Override
        public double entry() {
            return person.entry();
        }

        @Override
        public boolean dates() {
            return person.dates();
        }
    }
}
