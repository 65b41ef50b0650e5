package org.countermatch.core.study.variable;

import org.countermatch.core.Decimals;
import org.countermatch.core.Moment;
import org.countermatch.core.document.Section;
import org.countermatch.core.series.ExposureSeries;
import org.jspecify.annotations.Nullable;

/** An exposure of which only what was received between two ages counts. Either age may be infinite. */
public record ExposureAtAges(Variable whole, double fromAge, double toAge) implements PartialExposure {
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
    public @Nullable Object valueAt(PersonData person, double calendarTime, boolean merging) {
        return Double.isNaN(person.birth())
                ? null
                : whole.valueAt(new AtAges(person, fromAge, toAge), calendarTime, merging);
    }

    @Override
    public int phaseAt(PersonData person, double calendarTime, boolean merging) {
        return whole.phaseAt(new AtAges(person, fromAge, toAge), calendarTime, merging);
    }

    @Override
    public int legAt(PersonData person, double calendarTime, boolean merging) {
        return whole.legAt(new AtAges(person, fromAge, toAge), calendarTime, merging);
    }

    /** A person whose periods of exposure are cut to the ages. */
    private record AtAges(PersonData person, double fromAge, double toAge) implements PersonView {
        @Override
        public @Nullable ExposureSeries exposure(String name) {
            ExposureSeries periods = person.exposure(name);
            double year = person.dates() ? Moment.DAYS_PER_YEAR : 1;
            return periods == null
                    ? null
                    : periods.between(Decimals.add(birth(), fromAge * year), Decimals.add(birth(), toAge * year));
        }
    }
}
