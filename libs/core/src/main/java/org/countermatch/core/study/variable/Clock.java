package org.countermatch.core.study.variable;

import org.countermatch.core.Decimals;
import org.countermatch.core.Moment;
import org.jspecify.annotations.Nullable;

/** A time that formulas can name without declaring it. With dates, each is in years. */
public record Clock(String name) implements Variable {
    /** That of the set, on the study's scale. No study can declare a variable of this name. */
    public static final Clock TIME = new Clock("time");

    public static final Clock SINCE_ENTRY = new Clock("sinceEntry");

    @Override
    public boolean measured() {
        return false;
    }

    @Override
    public Source source() {
        return Source.COMPUTED;
    }

    @Override
    public String series() {
        return name;
    }

    /** The time of the set takes the study's scale too, so it comes from {@code FollowUp}. */
    @Override
    public @Nullable Object valueAt(PersonData person, double calendarTime, boolean merging) {
        double since = Decimals.subtract(calendarTime, person.entry());
        return equals(TIME) || Double.isNaN(since)
                ? null
                : Double.valueOf(person.dates() ? since / Moment.DAYS_PER_YEAR : since);
    }

    @Override
    public int phaseAt(PersonData person, double calendarTime, boolean merging) {
        return 0;
    }

    @Override
    public boolean glides() {
        return true;
    }

    @Override
    public boolean collected(PersonData person) {
        return true;
    }

    @Override
    public @Nullable Object dataOf(PersonData person) {
        return person.entry();
    }
}
